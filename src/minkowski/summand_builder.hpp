#pragma once

#include "minkowski/summand.hpp"

namespace clearway::detail {

inline constexpr int leaf_vertex_limit = 96;
inline constexpr int inner_vertex_limit = 20;

/// Summands for `nodes`, each grown by `growth`. A core aims to come within `error` of its piece:
/// that decides how often a query needs GJK, never what it answers. Adds to `body` the pieces that
/// wrap inner nodes.
Cut build_summands(Body& body, View<Index> nodes, double growth, double error, int threads);

}  // namespace clearway::detail
