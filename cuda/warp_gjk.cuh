// GJK's two steps, shared among the lanes of a warp. The iteration around them is the CPU's.
#pragma once

#include "collision/node_sum.hpp"
#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Searches every 16th vertex of a piece. A lane that has none of its own takes the last.
class LaneVertices {
 public:
  CLEARWAY_ON_DEVICE explicit LaneVertices(Index lane) : lane_(lane) {}

  CLEARWAY_ON_DEVICE Vec3 farthest(View<Vec3> points, Vec3 direction) {
    has_one_ = points.size() <= block_width;
    return farthest(size_of(points), direction, [&](Index i) { return points[i]; });
  }

  CLEARWAY_ON_DEVICE Vec3 farthest(View<Vec3> points, View<Index> candidates,
                                   Vec3 direction) const {
    return farthest(size_of(candidates), direction, [&](Index i) { return points[candidates[i]]; });
  }

  /// Whether the last search would give the same vertex in every direction.
  CLEARWAY_ON_DEVICE bool has_one() const { return has_one_; }

 private:
  template <class VertexAt>
  CLEARWAY_ON_DEVICE Vec3 farthest(Index count, Vec3 direction, const VertexAt& vertex_at) const {
    Vec3 best = vertex_at(lesser(lane_, count - 1));
    CLEARWAY_ROLLED
    for (Index i = lane_ + block_width; i < count; i += block_width) {
      if (const Vec3 vertex = vertex_at(i); dot(vertex, direction) > dot(best, direction))
        best = vertex;
    }
    return best;
  }

  Index lane_;
  bool has_one_ = false;
};

/// The support function of a `NodeSum`. The first 16 lanes search the fixed item's vertices, and
/// the others the moving one's. The vertices of a small piece are loaded only once.
template <class R>
class WarpSupport {
 public:
  /// The arguments outlive it.
  CLEARWAY_ON_DEVICE WarpSupport(const NodeSum& sum, const R& rotation)
      : sum_(sum), rotation_(rotation) {}

  CLEARWAY_ON_DEVICE Vec3 operator()(Vec3 direction) const {
    PerLane<double> depths;
    Warp::for_each_lane([&](Index lane) {
      if (!is_kept_[lane]) load(lane, direction);
      depths[lane] = lesser(infinity, -dot(vertices_[lane], direction));  // So it is not NaN.
    });
    const PerLane<double> least = Warp::least_among<block_width>(depths);
    const Index best = Warp::ballot([&](Index lane) { return depths[lane] == least[lane]; });
    return vertices_.of(lowest_bit(best)) +
           vertices_.of(block_width + lowest_bit(best >> block_width));
  }

 private:
  struct Candidate {
    Vec3 vertex;
    bool is_kept;
  };

  CLEARWAY_ON_DEVICE void load(Index lane, Vec3 direction) const {
    const bool is_moving = lane >= block_width;
    const Candidate own = candidate_of(is_moving ? sum_.bodies().moving : sum_.bodies().fixed,
                                       is_moving ? sum_.pair().moving : sum_.pair().fixed, lane,
                                       is_moving ? -rotation_.undo(direction) : direction);
    vertices_[lane] = is_moving ? -rotation_(own.vertex) : own.vertex;
    is_kept_[lane] = own.is_kept;
  }

  CLEARWAY_ON_DEVICE static Candidate candidate_of(const BodyView& body, Index item, Index lane,
                                                   Vec3 direction) {
    LaneVertices share(lane % block_width);
    const Vec3 vertex = BvhItem(body, item).support_point(direction, share);
    return {vertex, share.has_one()};
  }

  const NodeSum& sum_;
  const R& rotation_;
  mutable PerLane<Vec3> vertices_;  ///< Those of the moving item are turned and reflected.
  mutable PerLane<bool> is_kept_;
};

/// As `Simplex`. Each of the first four lanes holds one corner.
class WarpSimplex {
 public:
  CLEARWAY_ON_DEVICE void add(Vec3 corner) {
    CLEARWAY_ASSERT(used_ != all_corners);
    const Index place = lowest_bit(~used_);
    Warp::for_each_lane([&](Index lane) {
      if (lane == place) corners_[lane] = corner;
    });
    used_ |= 1U << place;
  }

  CLEARWAY_ON_DEVICE Vec3 reduce_toward(Vec3 point) {
    PerLane<Vec3> arms;
    Warp::for_each_lane([&](Index lane) { arms[lane] = point - corners_[lane]; });
    if ((used_ & (used_ - 1)) == 0) return arms.of(lowest_bit(used_));
    const Nearest nearest = nearest_of(arms, used_);
    used_ = nearest.corners;
    return nearest.point;
  }

  CLEARWAY_ON_DEVICE bool has(Vec3 corner) const {
    return (used_ & Warp::ballot([&](Index lane) { return corners_[lane] == corner; })) != 0;
  }

 private:
  static constexpr Index all_corners = 15;

  /// What a lane finds of one face, and of one edge of that.
  struct Finding {
    std::array<Vec3, 2> edge;
    std::array<Index, 2> bits;  ///< Those of the edge's two corners.
    Vec3 normal;
    bool counts;  ///< The face may hold the nearest point.
    bool is_sliver;
    bool is_past_edge;
  };

  /// At least two corners are used. The steps are those of `nearest_on_tetrahedron`.
  CLEARWAY_ON_DEVICE static Nearest nearest_of(PerLane<Vec3> arms, Index used) {
    PerLane<Finding> found;
    Warp::for_each_lane([&](Index lane) { found[lane] = finding_of(lane, arms, used); });
    const Index slivers = Warp::ballot([&](Index lane) { return found[lane].is_sliver; });
    const Index past = Warp::ballot([&](Index lane) { return found[lane].is_past_edge; });

    PerLane<Vec3> points;
    PerLane<Index> corners;
    PerLane<double> squares;
    Warp::for_each_lane([&](Index lane) {
      const Finding& own = found[lane];
      const Index same_face = 0x111U << lane % 4;
      const bool takes_edge = own.is_past_edge || (slivers & same_face) != 0;
      corners[lane] = all_corners;
      squares[lane] = infinity;
      if (!own.counts || (!takes_edge && (past & same_face) != 0)) return;
      Nearest nearest;
      if (takes_edge) {
        const auto [point, ends] = nearest_on_edge(own.edge.data(), 0, 1);
        nearest = {point, own.bits[0] * (ends & 1) | own.bits[1] * (ends >> 1)};
      } else {
        nearest = {own.normal * (dot(own.normal, own.edge[0]) / squared_norm(own.normal)),
                   all_corners & ~(1U << lane % 4)};
      }
      if (!(squared_norm(nearest.point) < infinity)) return;
      points[lane] = nearest.point;
      corners[lane] = nearest.corners;
      squares[lane] = squared_norm(nearest.point);
    });
    Index best = 0;
    if (has_face(used)) {
      const PerLane<double> least = Warp::least_among<16>(squares);
      best = lowest_bit(Warp::ballot([&](Index lane) { return squares[lane] == least[lane]; }));
    }
    return {points.of(best), corners.of(best)};
  }

  CLEARWAY_ON_DEVICE static bool has_face(Index used) { return (0xE880 >> used & 1) != 0; }

  /// Lane 4 e + f takes the edge e of the face opposite corner f. All lanes call this together.
  CLEARWAY_ON_DEVICE static Finding finding_of(Index lane, const PerLane<Vec3>& arms, Index used) {
    const auto corner = [&](Index k) { return (lane + 1 + (lane / 4 + k) % 3) % 4; };
    const Index first = has_face(used) ? corner(0) : lowest_bit(used);
    const Index second = has_face(used) ? corner(1) : lowest_bit(used & (used - 1));
    const Vec3 start = arms.of(first);
    Finding own{{start, arms.of(second)}, {1U << first, 1U << second}, {}, true, false, true};
    if (!has_face(used)) return own;

    const Vec3 a = own.edge[1] - start;
    const Vec3 b = arms.of(corner(2)) - start;
    own.normal = cross(a, b);
    own.is_sliver = is_sliver(own.normal, a, b);
    own.is_past_edge = dot(cross(start, a), own.normal) < 0;
    own.counts = (used >> lane % 4 & 1) == 0;
    if (used == all_corners) {
      // A face counts if it lies between the last corner and the origin.
      const Vec3 c = arms.of(lane % 4) - start;
      const double volume = dot(own.normal, c);
      own.counts = dot(own.normal, start) * volume > 0 || is_flat(volume, a, b, c);
    }
    own.counts = own.counts && lane < 12;
    return own;
  }

  PerLane<Vec3> corners_;
  Index used_ = 0;  ///< Has a bit for each lane that holds a corner.
};

/// The twin of `OneThread`.
struct WholeWarp {
  using Simplex = WarpSimplex;

  template <class R>
  CLEARWAY_ON_DEVICE static WarpSupport<R> support_function(const NodeSum& sum, const R& rotation) {
    return {sum, rotation};
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
