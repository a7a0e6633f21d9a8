// One side of a cell: a node of a BVH, with a polytope of few faces that stands inside it.
#pragma once

#include "body/body.hpp"

namespace clearway::detail {

struct SummandFace {
  Vec3 normal;
  double inner_height;
  double outer_height;
};

/// On the Gauss map, the arc that turns from `left` to `right` about `direction`.
struct SummandEdge {
  Vec3 point;
  Vec3 direction;
  Vec3 left;
  Vec3 right;
};

struct Summand {
  Aabb box;
  Index node = 0;
  Index piece = 0;  ///< The frontier has it: a copy of a leaf's, or the hull of an inner node's.
  Range vertices{};
  Range faces{};  ///< The first is the one that it is thinnest across.
  Range edges{};
  bool has_inner_bound = false;  ///< Else the polytope may stick out, and only lends its normals.
  bool is_connected =
      false;  ///< A whole shell that has no inner bound, and whose piece is its hull.
  bool is_reflected = false;  ///< Its box, piece and polytope are, as the gripper is in a sum.
  bool is_image = false;
  std::array<std::uint8_t, 4> unused{};  ///< Saved spaces hold no stray bytes.
  double growth = 0;  ///< A ball that is added to the piece: the gripper carries the clearance.

  /// The box of its node, as it lies in a sum.
  CLEARWAY_HD OrientedBox box_in(const BodyView& body) const {
    const OrientedBox& own = body.nodes[node].box;
    return {is_reflected ? -own.centre : own.centre, own.axes, own.half};
  }
};

/// The nodes of one body that take part in cells. Together they cover all that can be reached.
template <template <class> class Array>
struct FrontierArrays {
  Array<Summand> summands;
  Array<Vec3> vertices;
  Array<SummandFace> faces;
  Array<SummandEdge> edges;
  PieceArrays<Array> hulls;

  template <class Visit, class... Frontiers>
  static void zip(const Visit& visit, Frontiers&... frontiers) {
    visit(frontiers.summands...);
    visit(frontiers.vertices...);
    visit(frontiers.faces...);
    visit(frontiers.edges...);
    PieceArrays<Array>::zip(visit, frontiers.hulls...);
  }
};

using Frontier = FrontierArrays<Vector>;
using FrontierView = FrontierArrays<View>;

}  // namespace clearway::detail
