// The solids of a scene: its free space, and what its gripper sweeps.
#include <algorithm>
#include <deque>
#include <map>

#include "body/support_point.hpp"
#include "math/bezier.hpp"
#include "math/eigen.hpp"
#include "math/simplex.hpp"
#include "math/tolerances.hpp"
#include "parts/cavities.hpp"
#include "parts/convexity.hpp"
#include "parts/part_builder.hpp"
#include "scene/source.hpp"
#include "scene/validation.hpp"
#include "tools/solids/boundary.hpp"
#include "tools/solids/round_shapes.hpp"

namespace clearway {
namespace detail {
namespace {

/// A part in place. Shells that are nearly convex are their hulls, as in the configuration space.
struct PlacedPart {
  PlacedPart(const SourcePart& part, const Eigen::Quaterniond& frame, double tolerance,
             double allowance)
      : convex_sets(convex_sets_of(*part.shape, allowance)) {
    if (const Mesh* mesh = std::get_if<Mesh>(part.shape.get())) {
      shells = shells_of(*mesh, share::weld * tolerance);
      take_hulls(allowance);
    }
    const Eigen::Isometry3d pose =
        frame.normalized() * Eigen::Translation3d(part.position) * part.orientation.normalized();
    const auto place = [&](Vector<Vec3>& points) {
      for (Vec3& point : points) box.add(point = from_eigen(pose * to_eigen(point)));
    };
    place(shells.vertices);
    for (Vector<Vec3>& points : convex_sets) place(points);
  }

  void take_hulls(double allowance) {
    if (std::ranges::any_of(find_cavity_owners(shells),
                            [](Index owner) { return owner != no_index; }))
      return;
    std::erase_if(shells.shells, [&](const Shell& shell) {
      const auto bracket = shell.closed && !shell.is_mended
                               ? bracket_convex(shells, shell, allowance)
                               : std::nullopt;
      if (!bracket || bracket->error > allowance) return false;
      convex_sets.push_back(bracket->hull.points);
      return true;
    });
  }

  void add_to(GridMesh& mesh, const Grid& grid, Vec3 origin) const {
    add_mesh(mesh, grid.snap(shells, origin));
    for (const Vector<Vec3>& points : convex_sets)
      add_mesh(mesh, snapped_hull(points, grid, origin));
  }

  Vector<Vector<Vec3>> convex_sets;
  ShellSet shells;
  Aabb box;
};

/// A box around the part, without the work of meshing it finely.
Aabb rough_box(const SourcePart& part) {
  Aabb box;
  for (const Vector<Vec3>& points : convex_sets_of(*part.shape, coordinate_limit))
    box.add(bounding_box(points));
  if (const Mesh* mesh = std::get_if<Mesh>(part.shape.get())) {
    for (const Eigen::Vector3d& vertex : mesh->vertices) box.add(from_eigen(vertex));
  }
  Aabb placed;
  if (!(box.min.x <= box.max.x)) return placed;
  for (const Vec3& corner : corners_of({box.centre(), world_frame(), box.size() * 0.5}))
    placed.add(from_eigen(part.position + part.orientation.normalized() * to_eigen(corner)));
  return placed;
}

struct PlacedParts {
  PlacedParts(const Vector<SourcePart>& sources, const Eigen::Quaterniond& frame, double tolerance,
              double allowance) {
    for (const SourcePart& part : sources)
      box.add(parts.emplace_back(part, frame, tolerance, allowance).box);
  }

  Vector<PlacedPart> parts;
  Aabb box;
};

double reach_from(const Aabb& box, Vec3 origin) {
  return largest(upper(box.max - origin, origin - box.min));
}

/// Piece by piece, so that convex pieces stay convex.
GridMesh grown(const GridMesh& mesh, const GridMesh& ball, SumRun& run) {
  const Complex complex(mesh, {});
  if (complex.has_loose_volume ||
      std::ranges::any_of(complex.parts, [](const ConvexPart& part) { return part.dimension < 3; }))
    return sum_boundary(mesh, {}, ball, run);
  GridMesh result;
  for (const GridMesh& piece : pieces_of(mesh))
    add_mesh(result, hull_of(sum_boundary(piece, {}, ball, run).vertices));
  return result;
}

/// The gripper's parts, by those entries of `obstacles` that they must keep clear of.
std::map<Vector<Index>, Vector<Index>> parts_by_obstacles(const Source& source,
                                                          const Vector<Index>& obstacles) {
  const Vector<PartPair> allowed = allowed_pairs(source);
  std::map<Vector<Index>, Vector<Index>> groups;
  for (Index g = 0; g < source.gripper.size(); ++g) {
    Vector<Index> avoided;
    for (Index o = 0; o < obstacles.size(); ++o) {
      if (!is_listed(allowed, part_pair(g, obstacles[o]))) avoided.push_back(o);
    }
    groups[avoided].push_back(g);
  }
  return groups;
}

void add_chords(const Bezier& curve, double tolerance, Vector<Vec3>& points) {
  if (curve.points().size() < 3 || curve.bulge() <= tolerance) {
    points.push_back(curve.back());
    return;
  }
  for (const double begin : {0.0, 0.5}) {
    Bezier half = curve;
    half.trim(begin, begin + 0.5);
    add_chords(half, tolerance, points);
  }
}

/// Leaves out the points that a straight move passes.
Vector<Vec3> corners_along(const Trajectory& trajectory, double tolerance) {
  Vector<Vec3> points;
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    if (!piece.angles.empty())
      throw Error("a swept volume is that of a gripper that does not turn, and this one does");
    Vector<Vec3> control;
    for (const Eigen::Vector3d& point : piece.control_points) {
      validate_position(point);
      control.push_back(from_eigen(point));
    }
    points.push_back(control[0]);
    add_chords(Bezier(control, Vec3{}), tolerance / 2, points);
  }
  Vector<Vec3> corners;
  for (std::size_t last = 0, next = 0; next < points.size(); ++next) {
    const auto strays = [&](Vec3 point) {
      return norm(nearest_on_edge(std::array{points[last] - point, points[next + 1] - point}.data(),
                                  0, 1)
                      .point) > tolerance / 2;
    };
    if (next > 0 && next + 1 < points.size() &&
        std::none_of(&points[last], &points[next + 1], strays))
      continue;
    corners.push_back(points[last = next]);
  }
  return corners;
}

}  // namespace
}  // namespace detail

Polyhedron free_space(const Scene& scene, const SolidOptions& options) {
  using namespace detail;
  const Source source = source_of(scene);
  const Aabb bounds = from_eigen(scene.bounds);
  if (!(-largest(-bounds.size()) > 0))
    throw Error("the bounds are flat, so the free space has no volume");
  const double margins = largest_margin(source.gripper) + largest_margin(source.obstacles);
  const double growth = scene.clearance + margins;
  const double allowance = (scene.tolerance - 2 * margins) * (growth > 0 ? 0.32 : 0.48);
  if (!(allowance > 0)) throw Error("the meshes' margins take up all of the tolerance");
  const PlacedParts gripper(source.gripper, scene.orientation, scene.tolerance, allowance);
  const Aabb reach = minkowski_sum(bounds, gripper.box).grown(scene.clearance + scene.tolerance);
  Vector<Index> numbers;
  Vector<SourcePart> in_reach;
  for (Index o = 0; o < source.obstacles.size(); ++o) {
    const auto* cloud = std::get_if<PointCloud>(source.obstacles[o].shape.get());
    if (cloud != nullptr && cloud->viewpoint)
      throw Error("obstacle '" + source.obstacles[o].name +
                  "': the free space as a solid does not support a cloud's viewpoint");
    if (std::holds_alternative<DepthImage>(*source.obstacles[o].shape))
      throw Error("obstacle '" + source.obstacles[o].name +
                  "': the free space as a solid does not support a depth image");
    if (!rough_box(source.obstacles[o]).overlaps(reach)) continue;
    numbers.push_back(o);
    in_reach.push_back(source.obstacles[o]);
  }
  const PlacedParts obstacles(in_reach, Eigen::Quaterniond::Identity(), scene.tolerance, allowance);
  const auto groups = parts_by_obstacles(source, numbers);

  Aabb extent = bounds;
  extent.add(obstacles.box);
  const Grid grid(reach_from(extent, bounds.centre()) +
                  greater(reach_from(gripper.box, Vec3{}), 0.0) + scene.clearance +
                  scene.tolerance);
  const Vec3 origin = grid.origin_near(bounds.centre());
  SumRun run(options, 1);
  const SolidOptions silent{.threads = options.threads};
  SumRun growing(silent, 1);
  const GridMesh room =
      snapped_hull(corners_of({bounds.centre(), world_frame(), bounds.size() * 0.5}), grid, origin);
  // All that is not free: what lies beyond the bounds, and a sum for each group.
  const GridMesh point = origin_mesh();
  Vector<SumTerm> terms{{&room, {.is_complement = true}, &point}};
  std::deque<GridMesh> meshes;
  for (const auto& [avoided, parts] : groups) {
    GridMesh& moving = meshes.emplace_back();
    GridMesh& standing = meshes.emplace_back();
    for (const Index g : parts) gripper.parts[g].add_to(moving, grid, Vec3{});
    for (const Index o : avoided) obstacles.parts[o].add_to(standing, grid, origin);
    if (growth > 0)
      moving = grown(moving, snapped_hull(ball_points(growth, allowance), grid, Vec3{}), growing);
    moving = reflected(std::move(moving));
    terms.push_back({&standing, {}, &moving});
  }
  return to_polyhedron(inside_out(union_boundary(terms, run)), grid, origin, run);
}

Polyhedron swept_volume(const Scene& scene, const Trajectory& trajectory,
                        const SolidOptions& options) {
  using namespace detail;
  const Source source = source_of({.gripper = scene.gripper,
                                   .orientation = scene.orientation,
                                   .bounds = {{0, 0, 0}, {1, 1, 1}},
                                   .tolerance = scene.tolerance});
  const PlacedParts gripper(source.gripper, scene.orientation, scene.tolerance,
                            0.48 * scene.tolerance);
  const Vector<Vec3> corners = corners_along(trajectory, 0.48 * scene.tolerance);
  if (corners.empty()) return {};
  const Aabb box = bounding_box(corners);
  const Grid grid(largest(box.size()) + greater(reach_from(gripper.box, Vec3{}), 0.0));
  const Vec3 origin = grid.origin_near(box.centre());
  GridMesh path;
  for (Index i = 0; i < corners.size(); ++i) {
    path.vertices.push_back(grid.snap(corners[i], origin));
    path.open.push_back({i > 0 ? i - 1 : 0, i, i});
  }
  GridMesh moving;
  for (const PlacedPart& part : gripper.parts) part.add_to(moving, grid, Vec3{});
  SumRun run(options, 1);
  return to_polyhedron(sum_boundary(path, {}, moving, run), grid, origin, run);
}

}  // namespace clearway
