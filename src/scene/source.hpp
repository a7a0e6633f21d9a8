// A scene as a space keeps it: every part has a name, and spaces share the shapes.
#pragma once

#include <memory>

#include "clearway/scene.hpp"
#include "util/part_pair.hpp"

namespace clearway::detail {

struct SourcePart {
  std::string name;
  std::shared_ptr<const Shape> shape;
  Eigen::Vector3d position;
  Eigen::Quaterniond orientation;
  /// Its number in the space that this one is edited from, if what was built of it there still
  /// holds.
  Index kept = no_index;
};

struct Source {
  Scene settings;  ///< Its lists of parts are empty.
  Vector<SourcePart> gripper;
  Vector<SourcePart> obstacles;
};

SourcePart source_of(Part part);
/// Throws unless the scene is valid.
Source source_of(const Scene& scene);
Scene scene_of(const Source& source);

/// The largest margin that a mesh among these parts has.
double largest_margin(View<SourcePart> parts);

/// Sorted. Throws for an unknown name.
Vector<PartPair> allowed_pairs(const Source& source);

/// The parts that have this name, or one that goes on from it with a slash. Throws if there is
/// none, and lists those that there are. `role` is for that message.
Vector<Index> parts_named(const Vector<SourcePart>& parts, const std::string& name,
                          const std::string& role);
bool has_part_named(const Vector<SourcePart>& parts, const std::string& name);

}  // namespace clearway::detail
