#pragma once

#include "tools/planar/elements.hpp"

namespace clearway::detail {

/// One panel of an SVG file, with y upward. It fits itself around what has an end.
class Drawing {
 public:
  explicit Drawing(std::string caption) : caption_(std::move(caption)) {}

  // `style` is SVG attributes.
  void add(const Element& element, std::string style) {
    items_.emplace_back(element, std::move(style));
  }
  void add_ring(const std::vector<Eigen::Vector2d>& ring, std::string style) {
    rings_.emplace_back(ring, std::move(style));
  }

  /// The panels, one below another.
  static std::string svg_of(const std::vector<Drawing>& panels);

 private:
  Aabb extent() const;
  std::string panel_text() const;

  std::string caption_;
  Vector<std::pair<Element, std::string>> items_;
  Vector<std::pair<std::vector<Eigen::Vector2d>, std::string>> rings_;
};

/// Escapes a string for use as text in XML or HTML.
std::string escaped_markup(std::string_view text);

}  // namespace clearway::detail
