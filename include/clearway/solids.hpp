// Minkowski sums as solids. Link clearway::tools.
#pragma once

#include <functional>
#include <span>

#include "clearway/error.hpp"
#include "clearway/scene.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

struct SolidOptions {
  /// The work uses this many threads, or all for 0. The result does not depend on it.
  int threads = 0;
  /// Gets the share of the work that is done, from any thread but never from two at once. An
  /// exception from it ends the operation.
  std::function<void(double)> on_progress{};
};

/// Counts what became of the pairs of a vertex, edge or face of each operand, over all sums of an
/// operation.
struct PairCounts {
  std::size_t all = 0;
  std::size_t wrong_dimension = 0;  ///< Their dimensions do not add up to a facet's.
  std::size_t concave_or_flat = 0;  ///< One of the two is concave, or inside a flat region.
  std::size_t parallel = 0;         ///< Two edges that are not transversal.
  std::size_t cones_apart = 0;      ///< No direction is outward for both.
  std::size_t hidden = 0;           ///< Their facet lies inside the result, or under another.
  std::size_t on_boundary = 0;
};

/// Holds a closed mesh that is wound outward, with no T-junctions and no faces inside it. Whatever
/// has no volume is left out, so it may be empty.
struct Polyhedron {
  Mesh mesh{};
  double volume = 0;
  std::size_t shells = 0;  ///< Cavities count too.
  PairCounts pairs{};
};

/// Returns every a + b, for a in the first solid A and b in the second, B. An operand may also be a
/// surface, a `polyline` or empty. Like all operations here, it throws for a mesh that is not
/// valid.
Polyhedron minkowski_sum(const Mesh& a, const Mesh& b, const SolidOptions& options = {});
/// Returns every p with p - B inside A. Throws if B is empty, as do the next three.
Polyhedron minkowski_difference(const Mesh& a, const Mesh& b, const SolidOptions& options = {});
/// Returns every p with p + B inside A.
Polyhedron erosion(const Mesh& a, const Mesh& b, const SolidOptions& options = {});
/// Returns all of A that B can reach from inside, which is the erosion plus B.
Polyhedron opening(const Mesh& a, const Mesh& b, const SolidOptions& options = {});
/// Returns the sum, eroded by B.
Polyhedron closing(const Mesh& a, const Mesh& b, const SolidOptions& options = {});

/// Grows a solid by a ball, or shrinks it for a negative distance. The ball is within `tolerance`
/// of round. Throws unless that is positive.
Polyhedron offset(const Mesh& mesh, double distance, double tolerance,
                  const SolidOptions& options = {});

/// Returns the free positions as a solid. All of it is free, and it lacks none that is beyond
/// clearance + tolerance. Throws for bounds that are flat.
Polyhedron free_space(const Scene& scene, const SolidOptions& options = {});

/// Returns all that the scene's gripper passes through, within the scene's tolerance. Throws for a
/// trajectory that turns.
Polyhedron swept_volume(const Scene& scene, const Trajectory& trajectory,
                        const SolidOptions& options = {});

/// Makes an operand that is one point, or the segments between several.
Mesh polyline(std::span<const Eigen::Vector3d> points);

/// Returns a shape as a mesh. That of a round shape holds it, and is within `tolerance` of it.
Mesh to_mesh(const Shape& shape, double tolerance);

}  // namespace clearway
