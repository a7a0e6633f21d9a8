#include "geometry/body_builder.hpp"

#include <algorithm>

#include "geometry/box_tree.hpp"
#include "geometry/cavities.hpp"
#include "geometry/convexity.hpp"
#include "geometry/eigen.hpp"
#include "geometry/polygons.hpp"
#include "geometry/support.hpp"
#include "geometry/tolerances.hpp"
#include "geometry/tree_builder.hpp"
#include "support/parallel.hpp"

namespace clearway::detail {
namespace {

/// A rigid motion, reflected for the gripper.
struct Placement {
  Frame axes;
  Vec3 origin;

  Vec3 operator()(Vec3 p) const { return origin + axes[0] * p.x + axes[1] * p.y + axes[2] * p.z; }
};

struct ShellDraft {
  Vector<PieceDraft> pieces;
  std::optional<PieceDraft> core{};
};

struct PartDraft {
  Vector<ShellDraft> shells;
  ShellSet mesh;
  Vector<Vector<Index>> solids;  ///< Shells of `mesh`: the outside, then the cavities.
  double hull_error = 0;
};

ShellSet shells_of(const Mesh& mesh, double tolerance) {
  Vector<Vec3> vertices;
  vertices.reserve(mesh.vertices.size());
  for (const Eigen::Vector3d& vertex : mesh.vertices) vertices.push_back(from_eigen(vertex));
  return split_into_shells(vertices, mesh.triangles, share::weld * tolerance);
}

Index count_open(const ShellSet& set) {
  return static_cast<Index>(std::ranges::count(set.shells, false, &Shell::closed));
}

struct PartDrafter {
  Placement place;
  double tolerance;
  double hull_allowance;

  PartDraft one_piece(PieceDraft piece) const {
    piece.frame = place.axes;
    PartDraft part;
    part.shells.push_back({{std::move(piece)}});
    return part;
  }
  Vec3 on_axis(double z) const { return place({0, 0, z}); }
  PartDraft with_disc(PieceKind kind, double radius, double length) const {
    return one_piece({.kind = kind,
                      .points = {on_axis(length / 2), on_axis(-length / 2), place.axes[2]},
                      .disc_radius = radius});
  }

  PartDraft operator()(const Box& box) const {
    return one_piece(
        {.points = corners_of({place.origin, place.axes, from_eigen(box.size) * 0.5})});
  }
  PartDraft operator()(const Sphere& sphere) const {
    return one_piece({.points = {place.origin}, .rounding = sphere.radius});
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

  PartDraft operator()(const Mesh& mesh) const {
    PartDraft part;
    part.mesh = shells_of(mesh, tolerance);
    for (Vec3& vertex : part.mesh.vertices) vertex = place(vertex);
    const Vector<Index> owners = find_cavity_owners(part.mesh);
    Vector<Vector<Index>> cavities(owners.size());
    for (Index i = 0; i < owners.size(); ++i) {
      if (owners[i] != no_index) cavities[owners[i]].push_back(i);
    }
    for (Index i = 0; i < owners.size(); ++i) {
      const Shell& shell = part.mesh.shells[i];
      const bool is_solid = shell.closed && owners[i] == no_index;
      std::optional<ConvexBracket> bracket;
      if (is_solid && cavities[i].empty())
        bracket = bracket_convex(part.mesh, shell, hull_allowance);

      if (bracket && bracket->error <= hull_allowance) {
        part.shells.push_back({{std::move(bracket->hull)}});
        part.hull_error = greater(part.hull_error, bracket->error);
      } else {
        part.shells.push_back({merge_into_polygons(part.mesh, shell, share::flatness * tolerance)});
        if (bracket) part.shells.back().core = std::move(bracket->core);
        if (is_solid) append(part.solids.emplace_back(1, i), cavities[i]);
      }
      for (PieceDraft& piece : part.shells.back().pieces) piece.rounding += part.mesh.weld_error;
    }
    return part;
  }
};

void add_solids(Body& body, const Vector<PartDraft>& parts) {
  Vector<Aabb> boxes;
  for (Index part = 0; part < parts.size(); ++part) {
    const ShellSet& mesh = parts[part].mesh;
    for (const Vector<Index>& surfaces : parts[part].solids) {
      const Index outside = size_of(body.enclosures);
      for (const Index shell : surfaces) add_enclosure(body, mesh, mesh.shells[shell]);
      body.solids.push_back({{outside, size_of(surfaces)}, part});
      boxes.push_back(body.triangle_trees[body.enclosures[outside].tree.first].box);
    }
  }
  body.solid_tree = build_box_tree(boxes);
}

void add_anchors(Body& body, const Vector<ShellPieces>& shells) {
  const BodyView view = view_of(body);
  Vector<Aabb> boxes;
  for (const auto& [shell, core] : shells) {
    Aabb box;
    for (const Piece& piece : slice(view.pieces, shell))
      box.add(extent(view, piece, world_frame()));
    const Piece& first = body.pieces[shell.first];
    const Vec3 point = body.vertices[first.vertices.first];
    body.anchors.push_back({point, box.size(), first.part});
    boxes.push_back({point, point});
  }
  body.anchor_tree = build_box_tree(boxes);
}

Body assemble(const Vector<PartDraft>& parts) {
  Body body;
  Vector<ShellPieces> shells;
  Vector<Frame> frames;
  for (Index part = 0; part < parts.size(); ++part) {
    const auto add = [&](const PieceDraft& piece) {
      frames.push_back(piece.frame);
      return add_piece(body, piece, part);
    };
    for (const ShellDraft& shell : parts[part].shells) {
      const Index core = shell.core ? add(*shell.core) : no_index;
      shells.push_back({{size_of(body.pieces), size_of(shell.pieces)}, core});
      for (const PieceDraft& piece : shell.pieces) add(piece);
    }
  }
  body.nodes = build_tree(view_of(body), shells, frames);
  add_solids(body, parts);
  add_anchors(body, shells);
  return body;
}

/// Each part goes through its own pose, then `linear`, then `shift`.
Vector<PartDraft> draft_parts(const std::vector<Part>& parts, const Eigen::Matrix3d& linear,
                              Vec3 shift, double tolerance, double hull_allowance, int threads) {
  Vector<PartDraft> drafts(parts.size());
  parallel_for(parts.size(), 1, threads, [&](std::size_t i) {
    const Eigen::Matrix3d axes = linear * parts[i].orientation.normalized().toRotationMatrix();
    const Placement place{
        {from_eigen(axes.col(0)), from_eigen(axes.col(1)), from_eigen(axes.col(2))},
        from_eigen(linear * parts[i].position) + shift};
    drafts[i] = std::visit(PartDrafter{place, tolerance, hull_allowance}, parts[i].shape);
  });
  return drafts;
}

}  // namespace

Bodies build_bodies(const Scene& scene, int threads) {
  const double tolerance = scene.tolerance;
  const Vector<PartDraft> gripper =
      draft_parts(scene.gripper, -scene.orientation.normalized().toRotationMatrix(), Vec3{},
                  tolerance, share::gripper_hulls * tolerance, threads);
  const double used = std::ranges::max_element(gripper, {}, &PartDraft::hull_error)->hull_error;
  const Aabb bounds = from_eigen(scene.bounds);
  const Vector<PartDraft> obstacles =
      draft_parts(scene.obstacles, Eigen::Matrix3d::Identity(), -bounds.centre(), tolerance,
                  share::hulls * tolerance - used, threads);

  Bodies bodies;
  parallel_for(2, 1, threads, [&](std::size_t i) {
    (i == 0 ? bodies.gripper : bodies.obstacles) = assemble(i == 0 ? gripper : obstacles);
  });
  for (const Vector<PartDraft>* parts : {&gripper, &obstacles}) {
    for (const PartDraft& part : *parts) bodies.open_shells += count_open(part.mesh);
  }
  return bodies;
}

Index count_open_shells(const Mesh& mesh, double tolerance) {
  return count_open(shells_of(mesh, tolerance));
}

}  // namespace clearway::detail
