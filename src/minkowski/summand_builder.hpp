#pragma once

#include "minkowski/summand.hpp"

namespace clearway::detail {

inline constexpr int leaf_vertex_limit = 96;
inline constexpr int inner_vertex_limit = 20;

/// One side of the space that is being edited.
struct FormerFrontier {
  FrontierView frontier;
  View<Index> nodes;  ///< For each node of the new body, its twin in this one, or `no_index`.

  /// Null unless the new body's node was in this frontier.
  const Summand* twin_of(Index node) const;
};

/// How near an inner bound aims to come to its piece. That decides how often a query needs GJK,
/// never what it answers.
struct SummandDetail {
  double error;
  int vertex_limit;
};

/// What one side of a sum does to its body. The gripper is reflected, and carries the clearance.
struct SumSide {
  bool is_reflected = false;
  double growth = 0;
};

/// Makes a summand of each of the sorted `nodes`.
Frontier build_summands(const BodyView& body, View<Index> nodes, SumSide side, SummandDetail detail,
                        const FormerFrontier& former, int threads);

/// Gives a summand, whose piece fills this box, the box itself as its polytope.
void set_box_polytope(const BodyView& body, const OrientedBox& box, Index summand,
                      Frontier& frontier);

}  // namespace clearway::detail
