// From a list of parts to a body. Each body is built by itself, and never changes afterwards.
#pragma once

#include "body/body_copy.hpp"
#include "clearway/error.hpp"
#include "math/tolerances.hpp"
#include "parts/part_builder.hpp"
#include "scene/source.hpp"

namespace clearway::detail {

struct PartRecord {
  BodySpans spans;
  PartNotes notes;
};

/// A body, and where in it each part lies. The nodes of a part are one subtree.
struct Assembly {
  std::shared_ptr<const Body> body = std::make_shared<const Body>();
  Vector<PartRecord> parts;
  /// For each node, its twin in the assembly that it is edited from, or `no_index`.
  Vector<Index> former_nodes;
  /// Only the meshes that were built for it have any, and not those that were copied.
  Vector<std::pair<Index, std::string>> warnings_by_part{};

  BodyView view() const { return view_of(*body); }
  /// How much of its allowance it took, in metres.
  double hull_error() const;
};

struct BodyOptions {
  double tolerance;
  /// A shell within this many metres of its hull becomes that hull. Two bodies meet within the
  /// tolerance if their hull errors add up to no more than `share::hulls` of it.
  double hull_allowance = share::body_hulls * tolerance;
  Transform<> frame{};  ///< It leads from the frame of the parts to the body's own.
  /// Other bodies and their clearance stay within this distance of its origin. Shadows need it.
  double range = 0;
};

/// The parts are valid. Those that are marked as kept are copied from `former`, and if that is all
/// of them, the two share one body. Throws if a mesh's margin does not fit the allowance.
Assembly build_body(View<SourcePart> parts, const BodyOptions& options, const Assembly& former = {},
                    int threads = 1);

/// Gives the assembly's warnings, once for each shape that is not yet `known`. `role` begins them.
void warn_of_new_meshes(const Assembly& assembly, View<SourcePart> parts, const std::string& role,
                        std::set<const Shape*>& known, const WarningHandler& on_warning);

/// Around the shells of one part that have an anchor.
Aabb box_of(const Body& body, const PartRecord& part);

}  // namespace clearway::detail
