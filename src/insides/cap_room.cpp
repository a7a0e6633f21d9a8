#include "insides/cap_room.hpp"

#include <optional>

#include "math/simplex.hpp"
#include "mesh/ray_crossing.hpp"

namespace clearway::detail {
namespace {

Vector<Triangle> closed_faces(const ShellSet& set) {
  Vector<Triangle> faces;
  for (const Shell& shell : set.shells) {
    if (shell.closed) append(faces, shell.triangles);
  }
  return faces;
}

/// What the containment test's rays from the regions can reach.
Vector<Aabb> along_rays(View<Aabb> regions, const ShellSet& set) {
  const double end = bounding_box(set.vertices).max.x;
  Vector<Aabb> swept(regions.begin(), regions.end());
  for (Aabb& region : swept) region.max.x = end;
  return swept;
}

Vec3 centre_of(const Corners& cap) { return (cap[0] + cap[1] + cap[2]) * (1.0 / 3); }

/// Whether `other` lies on one side of the face's plane, and farther from it than `distance`.
bool is_off_plane(double distance, const Corners& face, const Corners& other) {
  const Vec3 normal = cross(face[1] - face[0], face[2] - face[0]);
  // The normal of a triangle that has collapsed to a line is all rounding.
  if (squared_norm(normal) <=
      1e-18 * squared_norm(face[1] - face[0]) * squared_norm(face[2] - face[0]))
    return false;
  const Vec3 heights{dot(other[0] - face[0], normal), dot(other[1] - face[0], normal),
                     dot(other[2] - face[0], normal)};
  const double gap = greater(-largest(heights), -largest(-heights));
  return gap > 0 && gap * gap > distance * distance * squared_norm(normal);
}

/// False only if the two are farther apart than `distance`.
bool may_be_within(double distance, const Corners& a, const Corners& b) {
  return bounding_box(a).grown(distance).overlaps(bounding_box(b)) &&
         !is_off_plane(distance, a, b) && !is_off_plane(distance, b, a);
}

bool is_within(double reach, const Corners& face, Vec3 point) {
  // The face's plane is quicker to measure, and is mostly too far already.
  if (is_off_plane(reach, face, {point, point, point})) return false;
  const Corners seen{face[0] - point, face[1] - point, face[2] - point};
  return squared_norm(nearest_on_triangle(seen.data(), 0, 1, 2).point) <= reach * reach;
}

/// From a point on one side of a cap to the opposite corner.
struct CapCut {
  int side;
  double share;
};

/// Where a cap that lies on a face passes over one of its edges. Halving would follow that edge
/// in steps of a crack's width.
std::optional<CapCut> cut_at_edge(double reach, const Corners& face, const Corners& cap) {
  const Vec3 normal = normalized(cross(face[1] - face[0], face[2] - face[0]));
  const auto is_level = [&](Vec3 p) { return std::fabs(dot(p - face[0], normal)) < reach; };
  if (!std::ranges::all_of(cap, is_level)) return std::nullopt;
  std::optional<CapCut> best;
  double best_depth = reach / 4;
  for (int edge = 0; edge < 3; ++edge) {
    const Vec3 outward = normalized(cross(face[(edge + 1) % 3] - face[edge], normal));
    for (int side = 0; side < 3; ++side) {
      const double from = dot(cap[side] - face[edge], outward);
      const double to = dot(cap[(side + 1) % 3] - face[edge], outward);
      if (const double depth = lesser(greater(from, to), -lesser(from, to)); depth > best_depth) {
        best_depth = depth;
        best = {side, from / (from - to)};
      }
    }
  }
  return best;
}

}  // namespace

CapRoom::FaceTree::FaceTree(const ShellSet& set, Vector<Triangle> faces, View<Aabb> regions)
    : triangles(std::move(faces)) {
  Vector<Aabb> boxes;
  boxes.reserve(triangles.size());
  for (const Triangle& triangle : triangles) boxes.push_back(bounding_box(set.corners(triangle)));
  nodes = build_box_tree_within(boxes, build_box_tree(regions));
}

CapRoom::CapRoom(const ShellSet& set, View<Triangle> faces, View<Aabb> regions, double reach)
    : set_(set),
      reach_(reach),
      all_(set, {faces.begin(), faces.end()}, regions),
      closed_(set, closed_faces(set), along_rays(regions, set)) {}

bool CapRoom::holds(const Corners& cap) {
  const auto any_face_near = [&](const Aabb& box, const auto& test) {
    return any_leaf(all_.nodes, box.grown(reach_), [&](const BoxNode& leaf) {
      --steps_left_;
      return test(set_.corners(all_.triangles[leaf.item]));
    });
  };
  // A cap across an opening fails at its centre, before the many faces in its box are listed.
  const Vec3 centre = centre_of(cap);
  const auto is_near_centre = [&](const Corners& face) { return is_within(reach_, face, centre); };
  if (!any_face_near({centre, centre}, is_near_centre) && !is_in_solid(centre)) return false;
  near_.clear();
  any_face_near(bounding_box(cap), [&](const Corners& face) {
    if (may_be_within(reach_, cap, face)) near_.push_back(face);
    return false;
  });
  return holds_among(cap, 0, 0);
}

bool CapRoom::holds_among(Corners cap, std::size_t first, int depth) {
  const View<Corners> faces = View<Corners>(near_).subspan(first);
  const Vec3 centre = centre_of(cap);
  const Corners* near_centre = nullptr;
  for (const Corners& face : faces) {
    --steps_left_;
    if (!is_within(reach_, face, centre)) continue;
    near_centre = &face;
    // Distance from one face is convex, so a cap whose corners are near it is so everywhere.
    if (std::ranges::all_of(cap, [&](Vec3 p) { return is_within(reach_, face, p); })) return true;
  }
  const auto may_cross = [&](const Corners& face) { return may_be_within(0, cap, face); };
  const bool is_on_one_side = std::ranges::none_of(faces, may_cross);
  if (near_centre == nullptr || is_on_one_side) {
    const bool is_inside = is_in_solid(centre);
    if (is_inside && is_on_one_side) return true;
    if (!is_inside && near_centre == nullptr) return false;
  }
  // A cap that cannot be judged whole is cut in two.
  const auto side = [&](int i) { return norm(cap[(i + 1) % 3] - cap[i]); };
  const int longest = std::ranges::max(std::array{0, 1, 2}, {}, side);
  if (side(longest) < reach_) return true;
  if (is_spent()) return false;
  // Only halving is sure to come to an end.
  constexpr int uneven_depths = 16;
  CapCut cut{longest, 0.5};
  if (near_centre != nullptr && depth < uneven_depths)
    cut = cut_at_edge(reach_, *near_centre, cap).value_or(cut);
  std::rotate(cap.begin(), cap.begin() + cut.side, cap.end());
  const Vec3 middle = lerp(cap[0], cap[1], cut.share);
  return holds_part({cap[0], middle, cap[2]}, first, depth + 1) &&
         holds_part({middle, cap[1], cap[2]}, first, depth + 1);
}

bool CapRoom::holds_part(const Corners& part, std::size_t first, int depth) {
  const std::size_t end = near_.size();
  for (std::size_t i = first; i < end; ++i) {
    if (may_be_within(reach_, part, near_[i])) near_.push_back(near_[i]);
  }
  const bool is_held = holds_among(part, end, depth);
  near_.resize(end);
  return is_held;
}

/// By parity, so that a cavity is not taken for a solid.
bool CapRoom::is_in_solid(Vec3 point) {
  int crossings = 0;
  any_leaf(closed_.nodes, {point, {infinity, point.y, point.z}}, [&](const BoxNode& leaf) {
    --steps_left_;
    crossings += ray_crossing(set_.corners(closed_.triangles[leaf.item]), point);
    return false;
  });
  return crossings % 2 != 0;
}

}  // namespace clearway::detail
