// Leaves libsdformat only the frames. It would pass over what it does not know, stop at flaws in
// what planning never uses, and follow a cycle of includes until its stack ran out.
#pragma once

#include <deque>

#include "io/robot/sdf_geometry.hpp"
#include "io/robot/sdf_state.hpp"

namespace clearway::detail {

/// Copies of a file and of all that it includes, in a temporary folder that lasts as long as this.
class CleanSdf {
 public:
  /// Throws for what affects the geometry and is not supported.
  CleanSdf(const std::filesystem::path& file, LoadContext& context);

  const std::filesystem::path& top() const { return top_.path; }
  /// It counts every include.
  std::size_t collision_count() const { return top_.counts.collisions; }
  /// By the name that its collision has in the copies. A mesh's address is a whole path.
  const SdfGeometry& geometry(const std::string& name) const {
    return geometries_.at(std::stoul(name.substr(1)));
  }
  const SdfState& state() const { return state_; }
  /// With the originals' names in place of those of the copies.
  std::string as_of_originals(std::string message) const;

 private:
  struct Folder {
    Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    std::filesystem::path path;
  };

  struct Counts {
    std::size_t collisions = 0;
    std::size_t elements = 0;  ///< Models, links and collisions.
  };

  struct Copy {
    std::filesystem::path path{};  ///< Empty if the file has only lights and actors.
    Counts counts{};
  };

  const Copy& copy_of(const std::filesystem::path& file);
  Copy copy_of(const std::string& text, const std::filesystem::path& file);
  std::filesystem::path path_of_copy(std::size_t number) const;
  /// These return whether the element stays.
  bool take_in(const XmlFile& xml, XmlElement element, Counts& counts);
  bool take_in_collision(const XmlFile& xml, XmlElement collision);
  bool take_in_include(const XmlFile& xml, XmlElement include, Counts& counts);

  LoadContext& context_;
  Folder folder_;
  std::vector<std::filesystem::path> open_files_;  ///< Each includes the next.
  std::deque<XmlFile> files_;
  std::map<std::filesystem::path, Copy> copies_;
  std::vector<SdfGeometry> geometries_;
  SdfState state_;
  Copy top_;
};

}  // namespace clearway::detail
