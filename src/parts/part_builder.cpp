#include "parts/part_builder.hpp"

#include <algorithm>

#include "body/bvh_builder.hpp"
#include "body/cloud_builder.hpp"
#include "body/image_builder.hpp"
#include "body/shadows.hpp"
#include "body/support_point.hpp"
#include "math/eigen.hpp"
#include "math/tolerances.hpp"
#include "parts/cavities.hpp"
#include "parts/convexity.hpp"
#include "parts/enclosures.hpp"
#include "parts/polygons.hpp"
#include "scene/validation.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

static_assert(image_side_limit <= most_pixels_per_side);

struct ShellDraft {
  Vector<PieceDraft> pieces;
  std::optional<PieceDraft> inner{};
  bool is_scattered = false;
};

struct PartDraft {
  Vector<ShellDraft> shells;
  ShellSet mesh;
  Vector<Vector<Index>> solids;  ///< Shells of `mesh`: the outside, then the cavities.
  double hull_error = 0;
};

struct PartDrafter {
  Transform<> place;
  double tolerance;
  double hull_allowance;

  PartDraft one_piece(PieceDraft piece) const {
    piece.frame = place.rotation.columns;
    PartDraft part;
    part.shells.push_back({{std::move(piece)}});
    return part;
  }
  Vec3 on_axis(double z) const { return place({0, 0, z}); }
  PartDraft with_disc(PieceKind kind, double radius, double length) const {
    return one_piece(
        {.kind = kind,
         .points = {on_axis(length / 2), on_axis(-length / 2), place.rotation.columns[2]},
         .disc_radius = radius});
  }

  PartDraft operator()(const Box& box) const {
    return one_piece({.points = corners_of({place.translation, place.rotation.columns,
                                            from_eigen(box.size) * 0.5})});
  }
  PartDraft operator()(const Sphere& sphere) const {
    return one_piece({.points = {place.translation}, .rounding = sphere.radius});
  }
  PartDraft operator()(const Capsule& capsule) const {
    return one_piece({.points = {on_axis(capsule.length / 2), on_axis(-capsule.length / 2)},
                      .rounding = capsule.radius});
  }
  PartDraft operator()(const Cylinder& cylinder) const {
    return with_disc(PieceKind::cylinder, cylinder.radius, cylinder.length);
  }
  PartDraft operator()(const Cone& cone) const {
    return with_disc(PieceKind::cone, cone.radius, cone.length);
  }
  PartDraft operator()(const Ellipsoid& ellipsoid) const {
    const Vec3 radii = from_eigen(ellipsoid.radii);
    return one_piece({.kind = PieceKind::ellipsoid,
                      .points = {place.translation, place({radii.x, 0, 0}), place({0, radii.y, 0}),
                                 on_axis(radii.z)},
                      .disc_radius = largest(radii)});
  }

  PartDraft operator()(const Mesh& mesh) const {
    PartDraft part;
    part.hull_error = 2 * mesh.margin;
    const double allowance = hull_allowance - part.hull_error;
    part.mesh = shells_of(mesh, share::weld * tolerance);
    for (Vec3& vertex : part.mesh.vertices) vertex = place(vertex);
    const Vector<Index> owners = find_cavity_owners(part.mesh);
    Vector<Vector<Index>> cavities(owners.size());
    for (Index i = 0; i < owners.size(); ++i) {
      if (owners[i] != no_index) cavities[owners[i]].push_back(i);
    }
    for (Index i = 0; i < owners.size(); ++i) {
      check_interruption();
      const Shell& shell = part.mesh.shells[i];
      const bool is_solid = shell.closed && owners[i] == no_index;
      if (shell.is_mended) {
        if (is_solid) append(part.solids.emplace_back(1, i), cavities[i]);
        continue;
      }
      std::optional<ConvexBracket> bracket;
      if (is_solid && cavities[i].empty()) bracket = bracket_convex(part.mesh, shell, allowance);

      if (bracket && bracket->error <= allowance) {
        part.shells.push_back({{std::move(bracket->hull)}});
        part.hull_error = greater(part.hull_error, bracket->error + 2 * mesh.margin);
      } else {
        part.shells.push_back({merge_into_polygons(part.mesh, shell, share::flatness * tolerance)});
        part.shells.back().is_scattered = shell.is_scattered;
        if (bracket) part.shells.back().inner = std::move(bracket->inner);
        if (is_solid) append(part.solids.emplace_back(1, i), cavities[i]);
      }
      for (PieceDraft& piece : part.shells.back().pieces)
        piece.rounding += part.mesh.weld_error + mesh.margin;
    }
    return part;
  }
};

PartBody finish(const PartDraft& draft) {
  PartBody part{{},
                {.hull_error = draft.hull_error, .open_shells = draft.mesh.leaks.open_shells},
                draft.mesh.leaks};
  Body& body = part.body;
  Vector<ShellPieces> shells;
  Vector<Frame> frames;
  const auto add = [&](const PieceDraft& piece) {
    check_interruption(frames.size());
    frames.push_back(piece.frame);
    return add_piece(body, piece, 0);
  };
  std::size_t piece_count = 0;
  for (const ShellDraft& shell : draft.shells) piece_count += shell.pieces.size() + 1;
  frames.reserve(piece_count);
  body.pieces.reserve(piece_count);
  for (const ShellDraft& shell : draft.shells) {
    const Index inner = shell.inner ? add(*shell.inner) : no_index;
    shells.push_back({{size_of(body.pieces), size_of(shell.pieces)}, inner, shell.is_scattered});
    for (const PieceDraft& piece : shell.pieces) add(piece);
  }
  add_bvh(body, shells, frames);
  for (const Vector<Index>& surfaces : draft.solids) {
    body.solids.push_back({{size_of(body.enclosures), size_of(surfaces)}});
    for (const Index shell : surfaces) add_enclosure(body, draft.mesh, draft.mesh.shells[shell]);
  }
  return part;
}

/// The spare length lets an edit enlarge the gripper a little and keep shadows and images.
constexpr double range_spare = 1.1;

PartBody cloud_part(const PointCloud& cloud, const Transform<>& place, double range) {
  Vector<Vec3> points;
  points.reserve(cloud.points.size());
  for (const Eigen::Vector3d& point : cloud.points) {
    if (point.allFinite()) points.push_back(place(from_eigen(point)));
  }
  const Index dropped = size_of(cloud.points) - size_of(points);
  PartBody part;
  if (cloud.viewpoint) {
    part.notes.valid_range = range_spare * range;
    part.body = build_shadows(points, cloud.radius, place(from_eigen(*cloud.viewpoint)),
                              part.notes.valid_range);
  } else {
    part.body = build_cloud(std::move(points), cloud.radius);
  }
  part.notes.dropped_points = dropped;
  return part;
}

}  // namespace

ShellSet shells_of(const Mesh& mesh, double weld_distance, Mending least) {
  Vector<Vec3> vertices;
  vertices.reserve(mesh.vertices.size());
  for (const Eigen::Vector3d& vertex : mesh.vertices) vertices.push_back(from_eigen(vertex));
  const Mending mending = mesh.is_surface ? Mending::none : mesh.is_filled ? Mending::holes : least;
  ShellSet set = split_into_shells(vertices, mesh.triangles, weld_distance, mending);
  if (!mesh.is_surface) return set;
  for (Shell& shell : set.shells) shell = {std::move(shell.triangles)};
  set.leaks.open_shells = size_of(set.shells);
  return set;
}

PartBody build_part(const Shape& shape, const Transform<>& place, double tolerance,
                    double hull_allowance, double range) {
  return std::visit(
      [&]<class Kind>(const Kind& kind) {
        if constexpr (std::is_same_v<Kind, PointCloud>) {
          return cloud_part(kind, place, range);
        } else if constexpr (std::is_same_v<Kind, DepthImage>) {
          return PartBody{build_image(kind, place, range_spare * range),
                          {.valid_range = range_spare * range}};
        } else {
          return finish(PartDrafter{place, tolerance, hull_allowance}(kind));
        }
      },
      shape);
}

}  // namespace clearway::detail
