// What becomes of the parts of a URDF or an SDFormat file that are not read. The libraries for
// these formats pass over them, though one may have been meant to shape or place geometry.
#pragma once

#include <set>

#include "io/text/xml_file.hpp"

namespace clearway::detail {

/// What an element may hold. Each list is of names between spaces.
struct XmlRule {
  /// What becomes of a name that no list has. One that seems to shape or place geometry is always
  /// refused.
  enum class Others {
    refused,
    refused_elements,  ///< Attributes pass, and so do elements with a namespace's prefix.
    tolerated,         ///< Those pass too, and other elements draw a warning.
  };

  std::string_view attributes{};  ///< Those that are read, besides `name`.
  std::string_view children{};    ///< Those that are read.
  std::string_view unused{};      ///< Elements and attributes that are known to move nothing.
  Others others = Others::refused;
  bool has_text = false;
};

bool is_among(std::string_view name, std::string_view names);

/// Applies rules to the elements of one file.
class XmlCleaner {
 public:
  /// `macros` are the names that xacro would have expanded, if they had had its prefix.
  explicit XmlCleaner(const XmlFile& xml, std::set<std::string> macros = {})
      : xml_(xml), macros_(std::move(macros)) {}

  /// Removes the children that are not read, and returns the others. Throws for what the rule
  /// refuses.
  std::vector<XmlElement> apply(XmlElement element, const XmlRule& rule);

  /// One for each kind of element that was removed and is unknown.
  const std::vector<std::pair<Location, std::string>>& warnings() const { return warnings_; }

 private:
  void check_attributes(XmlElement element, const XmlRule& rule) const;
  void check_unread(XmlElement child, const XmlRule& rule);

  const XmlFile& xml_;
  std::set<std::string> macros_;
  std::set<std::string> warned_of_;
  std::vector<std::pair<Location, std::string>> warnings_;
};

}  // namespace clearway::detail
