#include "robot/model/robot_model.hpp"

#include <algorithm>

#include "kinematics/joint_checks.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "robot/model/touching_links.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

FloatBall float_ball(const Ball& ball) {
  return {to_float(ball.centre), static_cast<float>(ball.radius * float_round_up)};
}

void add_ball(BallBlock& block, const Ball& outer, double inner_radius) {
  const Index lane = std::popcount(block.lanes);
  for (int axis = 0; axis < 3; ++axis)
    block.centres[axis][lane] = static_cast<float>(outer.centre[axis]);
  block.outer[lane] = float_ball(outer).radius;
  block.inner[lane] =
      inner_radius < 0 ? -far_away : static_cast<float>(inner_radius / float_round_up);
  block.lanes |= 1U << lane;
}

Ball bound_of(const LinkShape& shape, const LinkPlace& place) {
  return {place.offset(shape.cover.bound.centre), shape.cover.bound.radius};
}

MountedLink mounted(const LinkShape& shape, Index number, const LinkPlace& place) {
  const OrientedBox& box = shape.cover.box;
  MountedLink link{{},
                   float_ball(bound_of(shape, place)),
                   {to_float(place.offset.after({box.centre, {box.axes}})), to_float(box.half)},
                   number,
                   place,
                   &shape};
  for (Index i = 0; i < shape.cover.balls.size(); ++i) {
    const auto& [centre, radius] = shape.cover.balls[i];
    add_ball(link.balls, {place.offset(centre), radius}, shape.inner_radii[i]);
  }
  return link;
}

/// A ball that holds the links. Each lies within its own bound, and within its cover.
Ball bound_of(View<MountedLink> links) {
  if (links.size() == 1) return bound_of(*links[0].shape, links[0].place);
  Aabb box;
  for (const MountedLink& link : links) {
    const Ball own = bound_of(*link.shape, link.place);
    box.add(Aabb{own.centre, own.centre}.grown(own.radius));
  }
  Ball bound{box.centre()};
  for (const MountedLink& link : links) {
    const Vec3 centre = link.place.offset.inverse()(bound.centre);
    const auto reach_of = [&](const Ball& ball) {
      return norm(ball.centre - centre) + ball.radius;
    };
    const BallCover& cover = link.shape->cover;
    const double by_cover = reach_of(std::ranges::max(cover.balls, {}, reach_of));
    bound.radius = greater(bound.radius, lesser(reach_of(cover.bound), by_cover));
  }
  return bound;
}

/// A link to prepare.
struct LinkOrder {
  Index number;
  std::string title;
  Vector<SourcePart> parts;
};

void prepare_links(const Vector<LinkOrder>& orders, double tolerance, int threads,
                   const WarningHandler& on_warning,
                   Vector<std::shared_ptr<const LinkShape>>& shapes) {
  Vector<Vector<std::string>> warnings(orders.size());
  parallel_for(orders.size(), 1, threads, [&](std::size_t i) {
    shapes[orders[i].number] =
        prepare_link(orders[i].parts, tolerance, orders[i].title, warnings[i]);
  });
  for (const Vector<std::string>& own : warnings) {
    for (const std::string& text : own) warn(on_warning, text);
  }
}

std::set<LinkPair> disabled_pairs_of(const RobotDescription& robot) {
  std::set<LinkPair> pairs;
  if (!robot.disabled_pairs) return pairs;
  std::map<std::string_view, Index> numbers;
  for (const Link& link : robot.links) numbers.emplace(link.name, size_of(numbers));
  const auto number_of = [&](const std::string& name) {
    const auto found = numbers.find(name);
    if (found == numbers.end())
      throw Error("a disabled pair names the unknown link " + in_quotes(name));
    return found->second;
  };
  for (const auto& [first, second] : *robot.disabled_pairs)
    pairs.insert(link_pair(number_of(first), number_of(second)));
  return pairs;
}

}  // namespace

RobotModel::RobotModel(const RobotDescription& robot, int threads, const WarningHandler& on_warning)
    : description(std::make_shared<const RobotDescription>(robot)),
      setting{robot.joint_values},
      tree(joint_tree_of(robot, robot.joint_values)),
      shapes(robot.links.size()) {
  validate_tolerance(robot.tolerance);
  Vector<LinkOrder> orders;
  for (const Link& link : description->links) {
    LinkOrder order{size_of(orders), "link " + in_quotes(link.name), {}};
    for (const Part& part : link.parts) {
      validate(part.shape, part.position, part.orientation, order.title);
      validate_for_gripper(part.shape, link.name);
      order.parts.push_back(
          {link.name, {description, &part.shape}, part.position, part.orientation});
    }
    orders.push_back(std::move(order));
  }
  prepare_links(orders, robot.tolerance, threads, on_warning, shapes);
  mount_links(nullptr, threads);
}

RobotModel::RobotModel(const RobotModel& former, RobotSetting given, double tolerance, int threads,
                       const WarningHandler& on_warning)
    : description(former.description),
      setting(std::move(given)),
      tree(setting.joint_values == former.setting.joint_values
               ? former.tree
               : joint_tree_of(*description, setting.joint_values)),
      shapes(former.shapes) {
  const std::size_t own_count = description->links.size();
  shapes.resize(own_count);
  Vector<LinkOrder> orders;
  for (const SourcePart& part : setting.gripper) {
    validate_for_gripper(*part.shape, part.name);
    validate_gripper_part(*description, part.name);
    std::shared_ptr<const LinkShape>& shape = shapes.emplace_back();
    for (Index i = 0; i < former.setting.gripper.size() && !shape; ++i) {
      const std::shared_ptr<const LinkShape>& old = former.shapes[own_count + i];
      if (old && old->tolerance <= tolerance &&
          is_same_shape(*former.setting.gripper[i].shape, *part.shape))
        shape = old;
    }
    if (shape) continue;
    orders.push_back(
        {link_count() - 1,
         "gripper part " + in_quotes(part.name),
         {{part.name, part.shape, Eigen::Vector3d::Zero(), Eigen::Quaterniond::Identity()}}});
  }
  prepare_links(orders, tolerance, threads, on_warning, shapes);
  mount_links(&former, threads);
}

bool RobotModel::has(const RobotSetting& other, double tolerance) const {
  const auto is_alike = [](const SourcePart& a, const SourcePart& b) {
    return a.name == b.name && a.position == b.position &&
           a.orientation.coeffs() == b.orientation.coeffs() && is_same_shape(*a.shape, *b.shape);
  };
  return other.joint_values == setting.joint_values && other.allowed == setting.allowed &&
         std::ranges::equal(other.gripper, setting.gripper, is_alike) &&
         std::ranges::all_of(
             links, [&](const MountedLink& link) { return link.shape->tolerance <= tolerance; });
}

const std::string& RobotModel::name_of(Index number) const {
  const std::size_t own_count = description->links.size();
  return number < own_count ? description->links[number].name
                            : setting.gripper[number - own_count].name;
}

void RobotModel::mount_links(const RobotModel* former, int threads) {
  Vector<LinkPlace> places = tree.links;
  for (const SourcePart& part : setting.gripper) {
    const LinkPlace& tool = tree.links[tree.tool];
    places.push_back({tool.frame, tool.offset.after({from_eigen(part.position),
                                                     quaternion_of(part.orientation).rotation()})});
  }
  for (Index frame = 0; frame <= tree.joints.size(); ++frame) {
    for (Index number = 0; number < link_count(); ++number) {
      if (!shapes[number] || places[number].frame != frame) continue;
      links.push_back(mounted(*shapes[number], number, places[number]));
      hull_error = greater(hull_error, shapes[number]->assembly.hull_error());
    }
  }
  for (const MovingJoint& joint : tree.joints) origins.push_back(to_float(joint.origin));
  add_groups();
  add_self_checks();
  add_self_contacts(former, threads);
  always_touching = links_that_always_touch(*this);
}

void RobotModel::add_groups() {
  double length = 0;
  Index depth = 0;
  for (Index first = 0, end = 0; first < links.size(); first = end) {
    const Index frame = links[first].place.frame;
    while (end < links.size() && end < first + block_width && links[end].place.frame == frame)
      ++end;
    const View<MountedLink> members = slice<MountedLink>(links, {first, end - first});
    const Ball bound = bound_of(members);
    LinkGroup group{{}, float_ball(bound), frame, first, Chain(tree, base_frame, frame, bound)};
    length = greater(length, group.chain.length());
    depth = greater(depth, group.chain.joint_count());
    if (frame == base_frame) continue;
    for (MountedLink& link : std::span(links).subspan(first, end - first)) {
      add_ball(group.link_bounds, bound_of(*link.shape, link.place), -1);
      link.group = size_of(groups);
    }
    if (!groups.empty() && groups.back().frame == tree.joints[frame - 1].parent)
      groups.back().is_outermost = false;
    reach = greater(reach, norm(group.chain.swept().centre) + group.chain.swept().radius);
    link_size = greater(link_size, bound.radius);
    groups.push_back(std::move(group));
  }
  // Two more shares cover the rounding of the balls and of the tests on them. Seen from another
  // link, that link's own error counts too, over up to twice the length.
  rounding = static_cast<float>(float_joint_rounding * (depth + 2) * length);
  self_rounding = 4 * rounding;
}

void RobotModel::add_self_checks() {
  const std::set<LinkPair> disabled = disabled_pairs_of(*description);
  for (Index g = 0; g < groups.size(); ++g) {
    const LinkGroup& group = groups[g];
    const auto count = static_cast<Index>(std::popcount(group.link_bounds.lanes));
    const Ball bound = bound_of(slice<MountedLink>(links, {group.first_link, count}));
    for (Index other = 0; links[other].place.frame < group.frame; ++other) {
      const Index frame = links[other].place.frame;
      if (!description->disabled_pairs && frame == tree.joints[group.frame - 1].parent) continue;
      Index lanes = 0;
      for (Index lane = 0; lane < count; ++lane) {
        const LinkPair pair = link_pair(links[group.first_link + lane].number, links[other].number);
        if (!disabled.contains(pair) && !setting.allowed.contains(pair)) lanes |= 1U << lane;
      }
      if (lanes != 0) self_checks.push_back({g, lanes, other, {tree, frame, group.frame, bound}});
    }
  }
}

std::shared_ptr<const PairTable> RobotModel::table_like(const JointTree& other_tree,
                                                        const MountedLink& link,
                                                        const MountedLink& other) const {
  const auto is_alike = [](const MountedLink& a, const MountedLink& b) {
    return a.shape == b.shape && a.place.frame == b.place.frame && a.place.offset == b.place.offset;
  };
  if (!std::ranges::equal(tree.joints, other_tree.joints, {}, &MovingJoint::origin,
                          &MovingJoint::origin))
    return nullptr;
  for (const SelfCheck& check : self_contacts) {
    if (check.table &&
        is_alike(links[groups[check.group].first_link + lowest_bit(check.lanes)], link) &&
        is_alike(links[check.other], other))
      return check.table;
  }
  return nullptr;
}

void RobotModel::add_self_contacts(const RobotModel* former, int threads) {
  Vector<SelfCheck> tabled;
  for (const SelfCheck& check : self_checks) {
    if (!PairTable::can_hold(tree, check.chain)) {
      self_contacts.push_back(check);
      continue;
    }
    for (Index rest = check.lanes; rest != 0; rest &= rest - 1)
      tabled.push_back({check.group, rest & -rest, check.other, check.chain});
  }
  parallel_for(tabled.size(), 1, threads, [&](std::size_t i) {
    SelfCheck& check = tabled[i];
    const MountedLink& link = links[groups[check.group].first_link + lowest_bit(check.lanes)];
    const MountedLink& other = links[check.other];
    if (former != nullptr) check.table = former->table_like(tree, link, other);
    if (!check.table)
      check.table =
          std::make_shared<const PairTable>(tree, check.chain, link, other, self_rounding);
  });
  append(self_contacts, tabled);
}

}  // namespace clearway::detail
