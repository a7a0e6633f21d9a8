// Minkowski sums in any number of dimensions. Link clearway::tools.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "clearway/error.hpp"

namespace clearway {

/// Has the points x with `normals * x <= offsets`, row by row. The rows are unit vectors.
struct ConvexCell {
  Eigen::MatrixXd normals;
  Eigen::VectorXd offsets;
  /// Each column is a vertex.
  Eigen::MatrixXd vertices;
};

struct CellUnion {
  std::vector<ConvexCell> cells{};

  /// Tells whether a cell holds the point, with each of its planes moved out by `slack`.
  bool contains(const Eigen::VectorXd& point, double slack = 1e-9) const;
};

/// Each operand is a union of convex polytopes, and each of those the hull of a matrix's columns.
/// The cells of one pair of polytopes are sums of transversal faces, and tile its sum without
/// overlap. It computes in double, and takes what is within 1e-9 of a polytope's size for flat.
CellUnion minkowski_sum(const std::vector<Eigen::MatrixXd>& a,
                        const std::vector<Eigen::MatrixXd>& b);

}  // namespace clearway
