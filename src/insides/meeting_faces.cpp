#include "insides/meeting_faces.hpp"

#include <algorithm>

#include "insides/face_cutter.hpp"
#include "math/box_tree.hpp"
#include "math/plane.hpp"
#include "mesh/edges.hpp"
#include "util/disjoint_sets.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// Empty for a triangle that is too thin to be cut.
std::optional<Plane> plane_of_face(const Corners& face) {
  const Vec3 normal = cross(face[1] - face[0], face[2] - face[0]);
  if (!(norm(normal) > 1e-3 * cut_resolution * norm(bounding_box(face).size())))
    return std::nullopt;
  return Plane::through(face[0], normalized(normal));
}

/// Where a triangle passes through a plane, or has an edge in it.
std::optional<SeamSegment> crossing_of(const Corners& face, const Plane& plane) {
  std::array<double, 3> heights{};
  for (int i = 0; i < 3; ++i) {
    const double height = plane.height(face[i]);
    heights[i] = std::fabs(height) <= cut_resolution ? 0 : height;
  }
  Corners points{};
  int count = 0;
  for (int i = 0; i < 3; ++i) {
    const double next = heights[(i + 1) % 3];
    if (heights[i] == 0) {
      points[count++] = face[i];
    } else if (heights[i] * next < 0) {
      points[count++] = lerp(face[i], face[(i + 1) % 3], heights[i] / (heights[i] - next));
    }
  }
  if (count != 2) return std::nullopt;
  const auto dropped = [&](Vec3 point) { return point - plane.normal * plane.height(point); };
  const SeamSegment segment{dropped(points[0]), dropped(points[1]), 2 * cut_resolution};
  if (norm(segment.end - segment.start) <= cut_resolution) return std::nullopt;
  return segment;
}

/// Where the part of a rim edge that is within a crack's reach of a plane would meet it. `outward`
/// is the direction in which the edge's own face would go on.
std::optional<SeamSegment> footprint_of(Vec3 a, Vec3 b, Vec3 outward, const Plane& plane) {
  const double first = plane.height(a);
  const double last = plane.height(b);
  if (lesser(first, last) > crack_reach || greater(first, last) < -crack_reach) return std::nullopt;
  const auto in_reach = [&](Vec3 end, double height) {
    const double limit = std::clamp(height, -crack_reach, crack_reach);
    return limit == height ? end : lerp(a, b, (limit - first) / (last - first));
  };
  const Vec3 from = in_reach(a, first);
  const Vec3 to = in_reach(b, last);
  // A face that lies flat on the plane would never meet it, so its edge drops straight down.
  const Vec3 way = std::fabs(dot(outward, plane.normal)) > 0.5 ? outward : plane.normal;
  const auto landed = [&](Vec3 p) { return p - way * (plane.height(p) / dot(way, plane.normal)); };
  const Vec3 step = landed(to) - landed(from);
  const bool is_steep = std::fabs(last - first) > norm(b - a) / 2;
  if (is_steep || norm(step) <= cut_resolution) return std::nullopt;
  // The footprints of a rim's edges must cross at its corners, to part the face there.
  const Vec3 extra = normalized(step) * crack_reach;
  return SeamSegment{landed(from) - extra, landed(to) + extra, crack_reach};
}

class MeetingFinder {
 public:
  MeetingFinder(View<Vec3> vertices, const FaceSet& faces, const EdgeTable& edges)
      : faces_(faces), edges_(edges), patch_of_(faces.notes.size()) {
    Vector<Aabb> boxes;
    Vector<Aabb> suspect_boxes;
    corners_.reserve(faces.triangles.size());
    boxes.reserve(faces.triangles.size());
    DisjointSets patches(size_of(faces.triangles));
    for (Index i = 0; i < faces.triangles.size(); ++i) {
      const auto& [a, b, c] = faces.triangles[i];
      corners_.push_back({vertices[a], vertices[b], vertices[c]});
      const bool has_rim = is_rim(3 * i) || is_rim(3 * i + 1) || is_rim(3 * i + 2);
      boxes.push_back(bounding_box(corners_.back()).grown(has_rim ? crack_reach : cut_resolution));
      for (Index side = 3 * i; side < 3 * i + 3; ++side) {
        if (const Index twin = edges_.twin(side); twin < side) patches.join(i, twin / 3);
      }
      if (!faces.notes[i].is_suspect) continue;
      suspects_.push_back(i);
      suspect_boxes.push_back(boxes.back());
    }
    suspect_tree_ = build_box_tree(suspect_boxes);
    if (suspects_.size() < boxes.size()) tree_ = build_box_tree_within(boxes, suspect_tree_);
    for (Index i = 0; i < patch_of_.size(); ++i) patch_of_[i] = patches.root(i);
  }

  Vector<SeamSegment> segments_on(Index face, double& budget) const {
    Vector<SeamSegment> segments;
    const bool meets_all = faces_.notes[face].is_suspect && !tree_.empty();
    std::optional<Plane> plane;
    any_leaf(meets_all ? tree_ : suspect_tree_, bounding_box(corners_[face]),
             [&](const BoxNode& leaf) {
               // Most faces are near no suspect, and never need their plane.
               if (!plane) plane = plane_of_face(corners_[face]);
               if (!plane) return true;
               add_segments(face, *plane, meets_all ? leaf.item : suspects_[leaf.item], segments);
               return --budget < 0;
             });
    if (plane)
      std::erase_if(segments, [&](const SeamSegment& s) { return misses(face, *plane, s); });
    return segments;
  }

 private:
  bool is_rim(Index side) const { return edges_.sides_of(edges_.edge_of(side)).size() == 1; }

  /// Whether the segment lies beyond one of the face's edges, or only touches a corner or an edge
  /// with its end.
  bool misses(Index face, const Plane& plane, const SeamSegment& segment) const {
    for (int i = 0; i < 3; ++i) {
      const Vec3 corner = corners_[face][i];
      const Vec3 outward = normalized(cross(corners_[face][(i + 1) % 3] - corner, plane.normal));
      const double start = dot(segment.start - corner, outward);
      const double end = dot(segment.end - corner, outward);
      if (lesser(start, end) > segment.slack) return true;
      if (segment.slack < crack_reach && lesser(start, end) > -1e-3 * cut_resolution &&
          greater(start, end) > norm(segment.end - segment.start) / 2)
        return true;
    }
    return false;
  }

  void add_segments(Index face, const Plane& plane, Index other,
                    Vector<SeamSegment>& segments) const {
    const auto shared = std::ranges::count_if(faces_.triangles[other], [&](Index corner) {
      return std::ranges::count(faces_.triangles[face], corner) > 0;
    });
    const bool is_same_patch = patch_of_[face] == patch_of_[other];
    if (shared >= (is_same_patch ? 1 : 2)) return;
    if (const auto crossing = crossing_of(corners_[other], plane)) segments.push_back(*crossing);
    if (is_same_patch) return;
    for (Index k = 0; k < 3; ++k) {
      if (!is_rim(3 * other + k)) continue;
      const Vec3 a = corners_[other][k];
      const Vec3 b = corners_[other][(k + 1) % 3];
      const std::optional<Plane> other_plane = plane_of_face(corners_[other]);
      const Vec3 outward = other_plane ? normalized(cross(b - a, other_plane->normal)) : Vec3{};
      if (const auto footprint = footprint_of(a, b, outward, plane)) segments.push_back(*footprint);
    }
  }

  const FaceSet& faces_;
  const EdgeTable& edges_;
  Vector<Index> patch_of_;
  Vector<Corners> corners_;
  Vector<Index> suspects_;
  Vector<BoxNode> tree_;  ///< It holds all faces near a suspect. Empty if all are suspects.
  Vector<BoxNode> suspect_tree_;
};

}  // namespace

std::optional<FaceSet> cut_where_faces_meet(Vector<Vec3>& vertices, const FaceSet& faces,
                                            const EdgeTable& edges) {
  // A step takes about as long as testing one pair of triangles. Steps, unlike seconds, give the
  // same result on every machine.
  const auto count = static_cast<double>(faces.triangles.size());
  double budget = 2e7 + 2000 * count;
  // Each new vertex is work for all that follows. Loose faces that cross make some for each pair.
  const std::size_t most_vertices = vertices.size() + 10'000 + 4 * faces.triangles.size();
  const MeetingFinder finder(vertices, faces, edges);
  const std::size_t former_count = vertices.size();
  FaceCutter cutter(vertices, faces.triangles.size());
  for (Index i = 0; i < faces.triangles.size() && budget >= 0; ++i) {
    check_interruption(i);
    cutter.add(faces.triangles[i], faces.notes[i], finder.segments_on(i, budget), budget);
    if (vertices.size() > most_vertices) budget = -1;
  }
  if (budget >= 0) return cutter.finish();
  vertices.resize(former_count);
  return std::nullopt;
}

}  // namespace clearway::detail
