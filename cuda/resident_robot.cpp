#include "resident_robot.cuh"

#include "body/node_blocks.hpp"
#include "robot/query/robot_view.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

Vector<DeviceLink> links_of(const RobotView& host) {
  Vector<DeviceLink> links;
  for (const MountedLink& link : host.model.links) {
    links.push_back(
        {link.balls, link.bound, link.box, link.number, link.place, link.shape->radius,
         link.shape->body, host.allowed_by_link[links.size()],
         link.group != no_index ? host.model.groups[link.group].chain.view() : ChainView{}});
  }
  return links;
}

Vector<DevicePair> pairs_of(const RobotView& host) {
  const RobotModel& model = host.model;
  Vector<DevicePair> pairs;
  for (Index link = size_of(model.links); link-- > 0 && !host.obstacles.nodes.empty();) {
    if (model.links[link].group != no_index)
      pairs.push_back({link, no_index, host.chain_of({link}).view(), {}});
  }
  for (const SelfCheck& check : host.self_contacts) {
    const PairGrid* grid = check.table.get();
    const View<PairGrid> table(grid, grid != nullptr ? 1 : 0);
    for (Index rest = check.lanes; rest != 0; rest &= rest - 1) {
      pairs.push_back({model.groups[check.group].first_link + lowest_bit(rest), check.other,
                       check.chain.view(), table});
    }
  }
  return pairs;
}

Index stack_depth(const RobotView& host) {
  int deepest = 0;
  for (const MountedLink& link : host.model.links)
    deepest = greater(deepest, depth_in_blocks(link.shape->body));
  return deepest + greater(deepest, depth_in_blocks(host.obstacles));
}

}  // namespace

std::shared_ptr<const ResidentRobot> upload_robot(const RobotView& host, KeptRobot& kept,
                                                  StreamHandle stream) {
  const JointTree& tree = host.model.tree;
  Vector<Interval> ranges;
  for (Index j = 0; j < tree.coordinate_count(); ++j) ranges.push_back(usable_range(tree, j));
  Vector<DeviceLink> links = links_of(host);
  Vector<DevicePair> pairs = pairs_of(host);
  RobotDeviceView view{.joints = tree.joints,
                       .origins = host.model.origins,
                       .ranges = ranges,
                       .links = links,
                       .pairs = pairs,
                       .obstacles = host.obstacles,
                       .top = {&host.top, 1},
                       .top_lanes = host.top_lanes,
                       .clearance = host.clearance,
                       .slack = host.slack,
                       .rounding = host.rounding,
                       .self_rounding = host.self_reach(),
                       .stacks = {nullptr, stack_depth(host)}};
  ArrayList obstacles;
  BodyView::zip([&](auto& array) { obstacles.emplace_back(array); }, view.obstacles);
  ArrayList model{AnyArray(view.joints), AnyArray(view.origins), AnyArray(view.ranges)};
  for (DeviceLink& link : links) {
    BodyView::zip([&](auto& array) { model.emplace_back(array); }, link.body);
    model.insert(model.end(), {AnyArray(link.allowed), AnyArray(link.chain.steps)});
  }
  for (DevicePair& pair : pairs)
    model.insert(model.end(), {AnyArray(pair.chain.steps), AnyArray(pair.table)});

  Arena arena(stream, 0);
  KeptRobot next{kept.obstacles.updated(obstacles, arena), kept.model.updated(model, arena)};
  // The links and the pairs now point to the device.
  const PackedArrays lists = PackedArrays().updated(
      {AnyArray(view.links), AnyArray(view.pairs), AnyArray(view.top)}, arena);
  arena.wait();
  kept = std::move(next);
  return std::make_shared<const ResidentRobot>(ResidentRobot{
      view, {kept.obstacles.device_memory(), kept.model.device_memory(), lists.device_memory()}});
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
