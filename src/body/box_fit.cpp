#include "body/box_fit.hpp"

#include <Eigen/Eigenvalues>
#include <numbers>

#include "body/bvh_item.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

/// A large node is fitted to about this many of its descendants, so that a fit takes constant time.
constexpr Index cover_size = 64;

class Moments {
 public:
  explicit Moments(Vec3 origin) : origin_(origin) {}

  void add(Vec3 point) {
    sum_ = sum_ + (point - origin_);
    add_square(point - origin_);
    ++count_;
  }

  void add(const OrientedBox& box) {
    add(box.centre);
    for (int i = 0; i < 3; ++i) add_square(box.axes[i] * (box.half[i] * std::numbers::inv_sqrt3));
  }

  Frame axes() const {
    const Vec3 mean = sum_ * (1 / count_);
    const Vec3 own = squares_ - scaled(sum_, mean);
    const Vec3 mixed = products_ - scaled(sum_, rolled(mean));
    Eigen::Matrix3d spread;
    spread << own.x, mixed.x, mixed.z, mixed.x, own.y, mixed.y, mixed.z, mixed.y, own.z;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(spread);
    // The closed form is not orthonormal to the last digits, and a box's axes must be.
    const Vec3 u = normalized(from_eigen(solver.eigenvectors().col(2)));
    const Vec3 v = cross(from_eigen(solver.eigenvectors().col(0)), u);
    if (!(norm(v) > 0.5)) return world_frame();
    return {u, normalized(v), cross(u, normalized(v))};
  }

 private:
  static Vec3 rolled(Vec3 a) { return {a.y, a.z, a.x}; }

  void add_square(Vec3 arm) {
    squares_ = squares_ + scaled(arm, arm);
    products_ = products_ + scaled(arm, rolled(arm));
  }

  Vec3 origin_;
  Vec3 sum_{};
  Vec3 squares_{};
  Vec3 products_{};  ///< xy, yz and zx.
  double count_ = 0;
};

/// Extents in the world's frame and in two others, which vector instructions take side by side.
class FrameExtents {
 public:
  FrameExtents(const Frame& first, const Frame& second) : frames_{world_frame(), first, second} {
    for (int k = 0; k < lane_count; ++k) {
      const Vec3 axis = frames_[k / 3 % 3][k % 3];
      for (int i = 0; i < 3; ++i) axes_[i][k] = axis[i];
    }
  }

  void add(View<Vec3> points, double rounding, Vec3 shift = {}) {
    for (const Vec3& point : points) add(along(point + shift), Heights::Constant(rounding));
  }

  void add(const OrientedBox& box) {
    add(along(box.centre), along(box.axes[0]).abs() * box.half.x +
                               along(box.axes[1]).abs() * box.half.y +
                               along(box.axes[2]).abs() * box.half.z);
  }

  void add(const BodyView& body, const Piece& piece) {
    if (piece.disc_radius == 0 && piece.bins_per_side == 0) {
      add(slice(body.vertices, piece.vertices), piece.rounding);
      return;
    }
    for (int k = 0; k < 9; ++k) {
      least_[k] = lesser(least_[k], -height(body, piece, -frames_[k / 3][k % 3]));
      most_[k] = greater(most_[k], height(body, piece, frames_[k / 3][k % 3]));
    }
  }

  /// The one of least surface.
  OrientedBox best_box() const {
    const auto box_in = [&](int frame) {
      const int k = 3 * frame;
      return Aabb{{least_[k], least_[k + 1], least_[k + 2]},
                  {most_[k], most_[k + 1], most_[k + 2]}};
    };
    const int best = std::ranges::min(std::array{0, 1, 2}, {}, [&](int frame) {
      const Vec3 size = box_in(frame).size();
      return size.x * size.y + size.y * size.z + size.z * size.x;
    });
    return box_from(frames_[best], box_in(best));
  }

 private:
  /// The nine axes, and a spare that fills the last vector.
  static constexpr int lane_count = 10;
  using Heights = Eigen::Array<double, lane_count, 1>;

  Heights along(Vec3 v) const { return axes_[0] * v.x + axes_[1] * v.y + axes_[2] * v.z; }

  void add(const Heights& centre, const Heights& reach) {
    least_ = least_.min(centre - reach);
    most_ = most_.max(centre + reach);
  }

  std::array<Frame, 3> frames_;
  std::array<Heights, 3> axes_;  ///< The x, y and z of each.
  Heights least_ = Heights::Constant(infinity);
  Heights most_ = Heights::Constant(-infinity);
};

/// A node of up to this many terminal nodes is fitted to the vertices of its clusters, and not to
/// their boxes.
constexpr Index most_terminals_for_vertices = 8;

template <class Visit>
void for_each_in_cover(const BodyView& body, Index root, const Visit& visit) {
  const Index small = greater<Index>(body.nodes[root].terminal_count / cover_size, 1);
  for (Index i = root + 1, end = root + body.nodes[root].subtree_size(); i < end;) {
    const BvhNode& node = body.nodes[i];
    if (node.terminal_count <= small) visit(node);
    i += node.terminal_count <= small ? node.subtree_size() : 1;
  }
}

}  // namespace

Frame principal_axes(View<Vec3> points) {
  Moments moments(points[0]);
  for (const Vec3& point : points) moments.add(point);
  return moments.axes();
}

OrientedBox fit_box(const BodyView& body, Index node) {
  const BvhNode& a = body.nodes[node + 1];
  const BvhNode& b = body.nodes[body.nodes[node].second_child];
  Moments moments(a.box.centre);
  for_each_in_cover(body, node, [&](const BvhNode& member) { moments.add(member.box); });
  const bool by_vertices = body.nodes[node].terminal_count <= most_terminals_for_vertices;
  FrameExtents extents((a.size() > b.size() ? a : b).box.axes, moments.axes());
  for_each_in_cover(body, node, [&](const BvhNode& member) {
    if (member.is_leaf()) {
      extents.add(body, body.pieces[member.piece]);
    } else if (member.is_cluster() && by_vertices) {
      const Cluster& cluster = body.clusters[member.cluster];
      const Range vertices = body.cluster_blocks[member.block].vertices_of(member, cluster);
      extents.add(slice(body.cluster_vertices, vertices), cluster.rounding, cluster.shift);
    } else {
      extents.add(member.box);
    }
  });
  return extents.best_box();
}

OrientedBox fit_box(View<ClusterMember> members, double rounding) {
  Moments moments(members[0].box.centre);
  const OrientedBox* largest_box = &members[0].box;
  for (const ClusterMember& member : members) {
    moments.add(member.box);
    if (squared_norm(member.box.half) > squared_norm(largest_box->half)) largest_box = &member.box;
  }
  FrameExtents extents(largest_box->axes, moments.axes());
  for (const ClusterMember& member : members) extents.add(member.vertices, rounding);
  return extents.best_box();
}

}  // namespace clearway::detail
