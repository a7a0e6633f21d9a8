#include "robot/query/robot_view.hpp"

#include "body/support_point.hpp"
#include "collision/box_tests.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {
namespace {

/// Bounds the numbers that a test on any of the body's boxes works with.
double magnitude_of_boxes(const BodyView& body) {
  double magnitude = 0;
  for (const BvhNode& node : body.nodes) {
    const double own = sum_of_absolutes(node.box.centre) + node.size();
    // A member's box may stick out of its cluster's, and is stored before its shift.
    magnitude = greater(
        magnitude,
        node.is_cluster() ? 3 * own + sum_of_absolutes(body.clusters[node.cluster].shift) : own);
  }
  return magnitude;
}

/// Up to 16 nodes of a tree of boxes, which hold all its leaves. The largest are split first.
Vector<Index> widest_cut_of(View<BoxNode> tree) {
  Vector<Index> cut(tree.empty() ? 0 : 1, 0);
  const auto size_if_inner = [&](Index node) {
    return tree[node].item == no_index ? norm(tree[node].box.size()) : -1;
  };
  while (!cut.empty() && cut.size() < block_width) {
    const auto widest = std::ranges::max_element(cut, {}, size_if_inner);
    if (size_if_inner(*widest) < 0) break;
    const Index first_child = ++*widest;
    cut.push_back(first_child + tree[first_child].subtree_size);
  }
  return cut;
}

}  // namespace

RobotView::RobotView(const RobotModel& robot, const BodyView& body, View<Vector<PartPair>> allowed,
                     double given_clearance, double tolerance)
    : model(robot),
      obstacles(body),
      allowed_by_link(allowed),
      clearance(given_clearance),
      slack(share::contact * tolerance),
      self_contacts(robot.self_contacts),
      reachable(robot.groups.size()),
      rounding(robot.rounding +
               box_rounding_share * static_cast<float>(magnitude_of_boxes(body) + clearance)) {
  if (body.nodes.empty()) return;
  for (const Index node : widest_cut_of(body.solid_tree)) {
    const Aabb& box = body.solid_tree[node].box;
    solid_boxes.set_box(std::popcount(solid_lanes),
                        {box.centre(), world_frame(), box.size() * 0.5});
    solid_lanes = 2 * solid_lanes + 1;
  }
  const BvhNode& root = body.nodes[0];
  top_lanes = root.is_terminal() ? 1 : root.lanes;
  if (root.is_terminal()) {
    top.set_box(0, root.box);
  } else {
    top = body.node_blocks[root.block];
  }
  for (Index i = 0; i < body.images.size(); ++i) {
    const Image& image = body.images[i];
    images.emplace_back(image_in(body, i));
    for (Index rest = top_lanes; rest != 0; rest &= rest - 1)
      image_lanes |= Index{top.nodes[lowest_bit(rest)] == image.node} << lowest_bit(rest);
  }
  find_reachable();
}

RobotView RobotView::with_margin(double margin) const {
  RobotView wider = *this;
  wider.clearance += margin;
  wider.rounding += box_rounding_share * static_cast<float>(std::fabs(margin));
  wider.find_reachable();
  return wider;
}

void RobotView::find_reachable() {
  for (Index g = 0; g < reachable.size(); ++g) {
    const Ball& swept = model.groups[g].chain.swept();
    for (Index rest = top_lanes; rest != 0; rest &= rest - 1) {
      const Index lane = lowest_bit(rest);
      if (distance_to_box(obstacles.nodes[top.nodes[lane]].box, swept.centre) <=
          swept.radius + clearance + rounding)
        reachable[g] |= 1U << lane;
    }
  }
}

void allow_contact(const MountedLink& link, Index obstacle, Vector<PartPair>& allowed) {
  for (Index part = 0; part < link.shape->assembly.parts.size(); ++part) {
    const PartPair pair = part_pair(part, obstacle);
    allowed.insert(std::ranges::upper_bound(allowed, pair), pair);
  }
}

RobotContact contact_of(const RobotModel& model, const LinkHit& hit) {
  if (!hit.blocked()) return {};
  const auto number_of = [&](Index link) { return static_cast<int>(model.links[link].number); };
  if (hit.test.check == nullptr)
    return {hit.t, static_cast<int>(hit.obstacle), number_of(hit.test.link)};
  return {hit.t, Contact::none, number_of(hit.test.link), number_of(hit.test.check->other)};
}

}  // namespace clearway::detail
