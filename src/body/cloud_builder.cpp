#include "body/cloud_builder.hpp"

#include <algorithm>

#include "body/box_fit.hpp"
#include "body/bunches.hpp"
#include "body/support_point.hpp"
#include "util/large_pages.hpp"

namespace clearway::detail {
namespace {

class CloudBuilder {
 public:
  CloudBuilder(Index count, double radius)
      : radius_(radius), tip_size_(count >= least_pieces_for_bunches ? block_width : 1) {
    const Index tips = divide_up(count, tip_size_);
    body_.nodes.reserve(2 * std::size_t{tips});
    if (tip_size_ == 1) return;
    reserve_in_large_pages(body_.bunch_blocks, tips);
    reserve_in_large_pages(body_.bunch_vertices, count);
  }

  Body build(std::span<Vec3> points) {
    const Aabb box = bounding_box(points);
    add_subtree(points);
    body_.anchors.push_back({points[0], box.grown(radius_), 0});
    return std::move(body_);
  }

 private:
  void add_subtree(std::span<Vec3> points) {
    if (points.size() <= tip_size_) {
      add_tip(points);
      return;
    }
    // A sample tells the widest axis well enough.
    Aabb region;
    for (std::size_t i = 0; i < points.size(); i += points.size() / 32 + 1) region.add(points[i]);
    const int axis = largest_axis(region.size());
    const Index half = divide_up(size_of(points), 2 * tip_size_) * tip_size_;
    select_least(points, half, [axis](const Vec3& point) { return point[axis]; });
    const Index root = size_of(body_.nodes);
    body_.nodes.push_back({.in_cloud = true});
    add_subtree(points.first(half));
    const Index second = size_of(body_.nodes);
    add_subtree(points.subspan(half));
    join_children(body_, root, second);

    TreeNode& node = body_.nodes[root];
    node.box = fit_box(view_of(body_), root);
    // The tips' cores are the pieces, in order.
    const Index first_core = size_of(body_.pieces) - node.tip_count;
    node.core =
        first_core + nearest_to(node.box.centre, {&body_.vertices[first_core], node.tip_count});
  }

  void add_tip(View<Vec3> points) {
    const Index core = size_of(body_.pieces);
    const Frame frame = points.size() > 2 ? principal_axes(points) : world_frame();
    const OrientedBox box = box_from(frame, extent(points, frame).grown(radius_));
    body_.vertices.push_back(points[nearest_to(box.centre, points)]);
    body_.pieces.push_back({.vertices = {core, 1}, .rounding = radius_});
    if (points.size() == 1) {
      body_.nodes.push_back({.box = box, .piece = core, .core = core, .in_cloud = true});
      return;
    }
    std::array<BunchMember, block_width> members;
    for (Index i = 0; i < points.size(); ++i)
      members[i] = {points.subspan(i, 1), {points[i], frame, splat(radius_)}};
    TreeNode& node =
        add_bunch(body_, {members.data(), points.size()}, PieceKind::polytope, radius_, box);
    node.core = core;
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
  Index tip_size_;
};

}  // namespace

Body build_cloud(Vector<Vec3> points, double radius) {
  return points.empty() ? Body{} : CloudBuilder(size_of(points), radius).build(points);
}

}  // namespace clearway::detail
