#include "parts/polygons.hpp"

#include "mesh/edges.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

constexpr Index corner_limit = 24;

class PolygonGrower {
 public:
  PolygonGrower(const ShellSet& set, const Shell& shell, double flatness)
      : set_(set),
        triangles_(shell.triangles),
        edges_(triangles_),
        taken_(triangles_.size()),
        flatness_(flatness) {}

  bool is_taken(Index triangle) const { return taken_[triangle]; }

  Vector<Vec3> grow_from(Index seed) {
    taken_[seed] = true;
    outline_.clear();
    for (Index k = 0; k < 3; ++k)
      outline_.push_back({set_.vertices[triangles_[seed][k]], 3 * seed + k});
    if (const std::optional<Vec3> normal = polygon_normal(set_.corners(triangles_[seed]))) {
      normal_ = *normal;
      origin_ = outline_[0].point;
      for (Index i = 0; i < outline_.size() && outline_.size() < corner_limit;) {
        if (!absorb_across(i)) ++i;
      }
    }
    Vector<Vec3> points;
    points.reserve(outline_.size());
    for (const Corner& corner : outline_) points.push_back(corner.point);
    return points;
  }

 private:
  struct Corner {
    Vec3 point;
    Index side;  ///< The triangle side that leads to the next corner.
  };

  /// Up to once more around.
  Vec3 point(Index i) const {
    return outline_[i < outline_.size() ? i : i - outline_.size()].point;
  }

  double turn(Vec3 a, Vec3 b, Vec3 c) const {
    return dot(cross(b - a, c - b), normal_) / std::sqrt(squared_norm(b - a) * squared_norm(c - b));
  }

  bool absorb_across(Index i) {
    const Index twin = edges_.twin(outline_[i].side);
    if (twin == no_index || taken_[twin / 3]) return false;
    const Index first_side = twin / 3 * 3;
    const Index after = first_side + (twin + 1) % 3;
    const Index before = first_side + (twin + 2) % 3;
    const Vec3 tip = set_.vertices[side_start(triangles_, before)];
    const Vec3 a = point(i);
    const Vec3 b = point(i + 1);
    const double straight = -1e-12;
    if (!(std::fabs(dot(tip - origin_, normal_)) <= flatness_ && turn(a, tip, b) > 1e-9 &&
          turn(point(i + size_of(outline_) - 1), a, tip) >= straight &&
          turn(tip, b, point(i + 2)) >= straight)) {
      return false;
    }
    const bool opposed = set_.vertices[side_start(triangles_, after)] == a;
    outline_[i].side = opposed ? after : before;
    outline_.insert(outline_.begin() + i + 1, {tip, opposed ? before : after});
    taken_[twin / 3] = true;
    return true;
  }

  const ShellSet& set_;
  View<Triangle> triangles_;
  EdgeTable edges_;
  Vector<bool> taken_;
  double flatness_;
  Vector<Corner> outline_;
  Vec3 normal_{};
  Vec3 origin_{};
};

}  // namespace

std::optional<Vec3> polygon_normal(View<Vec3> outline) {
  Vec3 area{};
  for (Index i = 2; i < outline.size(); ++i) {
    area = area + cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
  }
  if (!(norm(area) > 1e-6 * squared_norm(bounding_box(outline).size()))) return std::nullopt;
  return normalized(area);
}

Frame frame_of_polygon(View<Vec3> outline) {
  const std::optional<Vec3> normal = polygon_normal(outline);
  if (!normal) {
    const Vec3 along = outline[1] == outline[0] ? outline[2] - outline[0] : outline[1] - outline[0];
    return norm(along) > 1e-100 ? frame_around(normalized(along)) : world_frame();
  }
  std::optional<Frame> best;
  double least = infinity;
  for (Index i = 0; i < outline.size(); ++i) {
    const Vec3 next = outline[i + 1 < outline.size() ? i + 1 : 0];
    const Vec3 u = normalized(cross(next - outline[i], *normal));
    const Vec3 v = cross(*normal, u);
    Aabb box;
    for (const Vec3& p : outline) box.add(Vec3{dot(p, u), dot(p, v), 0});
    // By perimeter: a right triangle's two rectangles have equal areas, and the legs' is wanted.
    const double perimeter = box.size().x + box.size().y;
    if (perimeter < least && std::fabs(dot(u, *normal)) < 1e-12) {
      least = perimeter;
      best = Frame{u, v, *normal};
    }
  }
  return best ? *best : frame_around(*normal);
}

Vector<PieceDraft> merge_into_polygons(const ShellSet& set, const Shell& shell, double flatness) {
  PolygonGrower grower(set, shell, flatness);
  Vector<PieceDraft> polygons;
  polygons.reserve(shell.triangles.size());
  for (Index seed = 0; seed < shell.triangles.size(); ++seed) {
    check_interruption(seed);
    if (grower.is_taken(seed)) continue;
    PieceDraft polygon{.kind = PieceKind::polygon, .points = grower.grow_from(seed)};
    polygon.frame = frame_of_polygon(polygon.points);
    polygons.push_back(std::move(polygon));
  }
  return polygons;
}

}  // namespace clearway::detail
