// Leaves libsdformat only what shapes the geometry. It would pass over what it does not know, stop
// at flaws in what planning never uses, and follow a cycle of includes until its stack ran out.
#pragma once

#include <tinyxml2.h>

#include "io/loading/load_context.hpp"

namespace clearway::detail {

/// Copies of a file and of all that it includes, in a temporary folder that lasts as long as this.
class CleanSdf {
 public:
  /// Throws for what affects the geometry and is not supported.
  CleanSdf(const std::filesystem::path& file, LoadContext& context);

  const std::filesystem::path& top() const { return top_; }
  struct Collision {
    Location location;
    std::filesystem::path mesh{};
  };
  /// By the name that it has in the copies.
  const Collision& collision(const std::string& name) const {
    return collisions_.at(std::stoul(name.substr(1)));
  }
  /// Where a world's <state> puts a model or a link, in the world, by its name with `::`.
  const std::map<std::string, Pose>& states() const { return states_; }
  /// With the originals' names in place of those of the copies.
  std::string as_of_originals(std::string message) const;

 private:
  using Element = tinyxml2::XMLElement;

  struct Folder {
    Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    std::filesystem::path path;
  };

  struct Copy {
    std::filesystem::path path;  ///< Empty if the file has only lights and actors.
    std::size_t collisions;      ///< With each include counted.
  };

  const Copy& copy_of(const std::filesystem::path& file);
  std::filesystem::path write(const std::string& text);
  Location at(const Element& element) const { return {open_files_.back(), element.GetLineNum()}; }
  /// Returns whether it stays.
  bool clean(Element& element, const std::string& parent);
  void leave_out(Element& element, const std::string& parent);
  void count_instances(std::size_t more, const Element& element);
  void clean_joint(Element& joint) const;
  bool clean_include(Element& include);
  void clean_collision(Element& collision);
  void read_state(Element& state, const std::string& scope);

  LoadContext& context_;
  Folder folder_;
  std::vector<std::filesystem::path> open_files_;  ///< Each includes the next.
  std::map<std::filesystem::path, Copy> copies_;
  std::size_t written_ = 0;
  std::size_t instances_ = 0;
  std::vector<Collision> collisions_;
  std::map<std::string, Pose> states_;
  std::filesystem::path top_;
};

}  // namespace clearway::detail
