// From a scene's parts to the two bodies.
#pragma once

#include "body/body_copy.hpp"
#include "parts/part_builder.hpp"
#include "scene/source.hpp"

namespace clearway::detail {

struct PartRecord {
  BodySpans spans;
  PartNotes notes;
};

/// A body, and where in it each part lies. The nodes of a part are one subtree.
struct Assembly {
  Body body;
  Vector<PartRecord> parts;
  /// While it is built: for each node, its twin in the assembly that it is edited from, or
  /// `no_index`.
  Vector<Index> former_nodes;
  /// Of the meshes that were built for it, and not copied.
  Vector<std::pair<Index, std::string>> warnings_by_part{};
};

struct Bodies {
  Assembly gripper;    ///< Turned by the scene's orientation and reflected through its origin.
  Assembly obstacles;  ///< Relative to the centre of the bounds.
};

/// The source is valid. Copies from `former` the parts that it marks as kept.
Bodies build_bodies(const Source& source, const Bodies& former, int threads);

/// Around the shells of one part that have an anchor.
Aabb box_of(const Body& body, const PartRecord& part);

}  // namespace clearway::detail
