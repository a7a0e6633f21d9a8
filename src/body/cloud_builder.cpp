#include "body/cloud_builder.hpp"

#include <algorithm>

#include "body/box_fit.hpp"
#include "body/clusters.hpp"
#include "body/support_point.hpp"
#include "util/large_pages.hpp"

namespace clearway::detail {
namespace {

class CloudBuilder {
 public:
  CloudBuilder(Index count, double radius)
      : radius_(radius), terminal_size_(count >= least_pieces_for_clusters ? block_width : 1) {
    const Index terminals = divide_up(count, terminal_size_);
    body_.nodes.reserve(2 * std::size_t{terminals});
    if (terminal_size_ == 1) return;
    reserve_in_large_pages(body_.cluster_blocks, terminals);
    reserve_in_large_pages(body_.cluster_vertices, count);
  }

  Body build(std::span<Vec3> points) {
    const Aabb box = bounding_box(points);
    add_subtree(points);
    body_.anchors.push_back({points[0], box.grown(radius_), 0});
    return std::move(body_);
  }

 private:
  void add_subtree(std::span<Vec3> points) {
    if (points.size() <= terminal_size_) {
      add_terminal(points);
      return;
    }
    // A sample tells the widest axis well enough.
    Aabb region;
    for (std::size_t i = 0; i < points.size(); i += points.size() / 32 + 1) region.add(points[i]);
    const int axis = largest_axis(region.size());
    const Index half = divide_up(size_of(points), 2 * terminal_size_) * terminal_size_;
    select_least(points, half, [axis](const Vec3& point) { return point[axis]; });
    const Index root = size_of(body_.nodes);
    body_.nodes.push_back({.in_cloud = true});
    add_subtree(points.first(half));
    const Index second = size_of(body_.nodes);
    add_subtree(points.subspan(half));
    join_children(body_, root, second);

    BvhNode& node = body_.nodes[root];
    node.box = fit_box(view_of(body_), root);
    // Each terminal node has one piece inside it, and those are in order.
    const Index first_inner = size_of(body_.pieces) - node.terminal_count;
    node.inner = first_inner +
                 nearest_to(node.box.centre, {&body_.vertices[first_inner], node.terminal_count});
  }

  void add_terminal(View<Vec3> points) {
    const Index inner = size_of(body_.pieces);
    const Frame frame = points.size() > 2 ? principal_axes(points) : world_frame();
    const OrientedBox box = box_from(frame, extent(points, frame).grown(radius_));
    body_.vertices.push_back(points[nearest_to(box.centre, points)]);
    body_.pieces.push_back({.vertices = {inner, 1}, .rounding = radius_});
    if (points.size() == 1) {
      body_.nodes.push_back({.box = box, .piece = inner, .inner = inner, .in_cloud = true});
      return;
    }
    std::array<ClusterMember, block_width> members;
    for (Index i = 0; i < points.size(); ++i)
      members[i] = {points.subspan(i, 1), {points[i], frame, splat(radius_)}};
    BvhNode& node =
        add_cluster(body_, {members.data(), points.size()}, PieceKind::polytope, radius_, box);
    node.inner = inner;
    node.in_cloud = true;
  }

  static Index nearest_to(Vec3 target, View<Vec3> points) {
    Index nearest = 0;
    for (Index i = 1; i < points.size(); ++i) {
      if (squared_norm(points[i] - target) < squared_norm(points[nearest] - target)) nearest = i;
    }
    return nearest;
  }

  Body body_;
  double radius_;
  Index terminal_size_;
};

}  // namespace

Body build_cloud(Vector<Vec3> points, double radius) {
  return points.empty() ? Body{} : CloudBuilder(size_of(points), radius).build(points);
}

}  // namespace clearway::detail
