#include "tools/exact/stitch.hpp"

#include <algorithm>

#include <numeric>

#include "math/box_tree.hpp"
#include "mesh/collapse.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

struct RingVertex {
  Index vertex;
  bool is_corner;
};

/// Cuts off corners so that no triangle is flat, although the ring has vertices on its sides.
void triangulate(Vector<RingVertex> ring, Vector<Triangle>& triangles) {
  while (ring.size() >= 3) {
    const auto after = [&](std::size_t i) -> RingVertex& { return ring[(i + 1) % ring.size()]; };
    std::size_t before = 0;
    while (before < ring.size() && (ring[before].is_corner || !after(before).is_corner)) ++before;
    if (before == ring.size()) before = ring.size() - 2;
    triangles.push_back({ring[before].vertex, after(before).vertex, after(before + 1).vertex});
    ring[before].is_corner = after(before + 1).is_corner = true;
    ring.erase(ring.begin() + static_cast<long>((before + 1) % ring.size()));
  }
}

bool is_closed(const Vector<Triangle>& triangles) {
  std::array<Vector<std::uint64_t>, 2> sides;
  for (const Triangle& t : triangles) {
    for (int i = 0; i < 3; ++i) {
      const auto [low, high] = std::minmax(t[i], t[(i + 1) % 3]);
      sides[low == t[i] ? 0 : 1].push_back(std::uint64_t{low} << 32 | high);
    }
  }
  for (auto& list : sides) std::ranges::sort(list);
  return sides[0] == sides[1];
}

class Stitcher {
 public:
  Stitcher(const Vector<Fragment>& fragments, int threads) : fragments_(fragments) {
    for (const Fragment& fragment : fragments) {
      first_corners_.push_back(size_of(corners_));
      for (Index i = 0; i < fragment.corners().size(); ++i) corners_.push_back({&fragment, i});
    }
    parallel_for(corners_.size(), 256, threads, [&](std::size_t i) {
      const FragmentCorner& corner = corners_[i].fragment->corners()[corners_[i].number];
      corners_[i].at = corner.error <= grid_noise ? corner.at : corners_[i].meeting().position();
    });
    find_vertices();
  }

  const Vector<Vec3>& positions() const { return positions_; }

  Vector<RingVertex> ring_of(Index fragment) const {
    const Index count = size_of(fragments_[fragment].corners());
    Vector<RingVertex> ring;
    for (Index i = 0; i < count; ++i) {
      const Corner& from = corners_[first_corners_[fragment] + i];
      ring.push_back({from.vertex, true});
      for (const Index vertex :
           vertices_between(from, corners_[first_corners_[fragment] + (i + 1) % count]))
        ring.push_back({vertex, false});
    }
    return ring;
  }

 private:
  struct Corner {
    const Fragment* fragment;
    Index number;
    Index vertex = no_index;
    Vec3 at{};

    Meeting meeting() const { return fragment->meeting(number); }
    int side_of(const ExactPlane& plane) const {
      const int side = plane.rough_side(at, grid_noise);
      return side != 0 ? side : fragment->side_of(number, plane);
    }
    bool is_at(const Corner& other) const {
      const Meeting there = other.meeting();
      return side_of(there.a) == 0 && side_of(there.b) == 0 && side_of(there.c) == 0;
    }
  };

  void find_vertices() {
    // Along no direction that a design would favour.
    const auto key = [&](Index corner) {
      return dot(corners_[corner].at, Vec3{0.3183098862, 0.2718281828, 0.4142135624});
    };
    Vector<Index> order(corners_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, key);
    Vector<Aabb> boxes;
    for (const Index i : order) {
      Corner& corner = corners_[i];
      for (Index v = size_of(samples_);
           corner.vertex == no_index && v-- > 0 && key(i) - key(samples_[v]) <= 4 * grid_noise;) {
        if (corner.is_at(corners_[samples_[v]])) corner.vertex = v;
      }
      if (corner.vertex != no_index) continue;
      corner.vertex = size_of(samples_);
      samples_.push_back(i);
      positions_.push_back(corner.at);
      boxes.push_back({corner.at, corner.at});
    }
    tree_ = build_box_tree(boxes);
  }

  /// The vertices are in order along the edge.
  Vector<Index> vertices_between(const Corner& from, const Corner& to) const {
    const Meeting start = from.meeting();
    const auto meets = [](const ExactPlane& plane, const Aabb& box) {
      return std::fabs(dot(plane.rough_normal, box.centre()) - plane.rough_offset) <=
             dot(absolute(plane.rough_normal), box.size()) / 2 + plane.size;
    };
    const Aabb region = bounding_box(std::array{from.at, to.at}).grown(2 * grid_noise);
    Vector<Index> found;
    for (Index i = 0; i < tree_.size();) {
      const BoxNode& node = tree_[i];
      const bool is_near =
          node.box.overlaps(region) && meets(start.c, node.box) && meets(start.a, node.box);
      i += is_near ? 1 : node.subtree_size;
      if (!is_near || node.item == no_index || node.item == from.vertex || node.item == to.vertex)
        continue;
      const Corner& sample = corners_[samples_[node.item]];
      if (sample.side_of(start.b) < 0 && sample.side_of(to.meeting().c) < 0 &&
          sample.side_of(start.c) == 0 && sample.side_of(start.a) == 0)
        found.push_back(node.item);
    }
    if (found.size() < 2) return found;

    int axis = largest_axis(region.size());
    while (compare(from, to, axis) == 0) axis = (axis + 1) % 3;
    const int forward = compare(from, to, axis);
    std::ranges::sort(found, [&](Index a, Index b) {
      return compare(corners_[samples_[a]], corners_[samples_[b]], axis) == forward;
    });
    return found;
  }

  static int compare(const Corner& a, const Corner& b, int axis) {
    const double gap = a.at[axis] - b.at[axis];
    return std::fabs(gap) > 2 * grid_noise ? sign_of(gap) : a.meeting().compare(b.meeting(), axis);
  }

  const Vector<Fragment>& fragments_;
  Vector<Index> first_corners_;
  Vector<Corner> corners_;
  Vector<Index> samples_;  ///< A corner for each vertex.
  Vector<Vec3> positions_;
  Vector<BoxNode> tree_;
};

}  // namespace

std::optional<GridMesh> stitch(const Vector<Fragment>& fragments, int threads) {
  const Stitcher stitcher(fragments, threads);
  Vector<Vector<Triangle>> cut(fragments.size());
  parallel_for(fragments.size(), 64, threads, [&](std::size_t i) {
    triangulate(stitcher.ring_of(static_cast<Index>(i)), cut[i]);
  });
  Surface surface{stitcher.positions(), {}};
  Vector<Index> planes;
  Vector<Vec3> normals;
  for (std::size_t i = 0; i < fragments.size(); ++i) {
    if (i == 0 || &fragments[i].plane() != &fragments[i - 1].plane())
      normals.push_back(normalized(fragments[i].plane().rough_normal));
    planes.insert(planes.end(), append(surface.triangles, cut[i]).count, size_of(normals) - 1);
  }
  if (!is_closed(surface.triangles)) return std::nullopt;

  remove_flat_vertices(surface, planes, normals, grid_noise);
  collapse_short_edges(surface, 4);
  split_shared_edges(surface);
  round_apart(
      surface, [](Vec3 at) { return to_double(nearest_grid_point(at)); },
      [](Vec3 at) {
        return at + Vec3{1, 0, 0};
      });
  GridMesh mesh{{}, std::move(surface.triangles)};
  for (const Vec3& vertex : surface.vertices) mesh.vertices.push_back(nearest_grid_point(vertex));
  return mesh;
}

}  // namespace clearway::detail
