#include "robot/planning/joint_space.hpp"

#include "collision/queries.hpp"
#include "math/tolerances.hpp"
#include "robot/query/robot_contacts.hpp"
#include "robot/query/robot_distance.hpp"

namespace clearway::detail {
namespace {

/// The obstacles that a link is in contact with. Each one that is found is left out of the next
/// query.
std::set<Index> obstacles_near(const RobotView& view, Index link, const Joints& state) {
  const Transform<> pose = view.pose_of({link}, FramePoses(view.model.tree.joints, state.data()));
  BodyPair bodies = view.bodies_of(link, nullptr);
  Vector<PartPair> allowed(bodies.allowed.begin(), bodies.allowed.end());
  for (std::set<Index> obstacles;;) {
    bodies.allowed = allowed;
    const Hit hit =
        collide(CpuBvh{}, bodies, pose, view.threshold_of(nullptr), Want::first_contact);
    if (!hit.blocked() || !obstacles.insert(hit.fixed_part).second) return obstacles;
    allow_contact(view.model.links[link], hit.fixed_part, allowed);
  }
}

}  // namespace

JointSpace::JointSpace(const RobotSpace& space) : whole_(space), view_(Workcell::of(space).view) {
  view_.fine_steps = block_width - 1;
}

Joints JointSpace::levers() const {
  const JointTree& tree = view_.model.tree;
  Joints most = Joints::Zero(tree.coordinate_count());
  for (const LinkGroup& group : view_.model.groups) {
    Joints own = zero_like(most);
    for (const auto& [joint, lever] : group.chain.steps())
      own[tree.joints[joint].coordinate] += lever * std::fabs(tree.joints[joint].factor);
    most = most.cwiseMax(own);
  }
  return most;
}

Joints JointSpace::periods() const {
  Joints periods = limits().min.array().isInf().cast<double>() * full_turn;
  for (const MovingJoint& joint : view_.model.tree.joints) {
    if (joint.factor != std::round(joint.factor)) periods[joint.coordinate] = 0;
  }
  return periods;
}

JointSpace JointSpace::with_path_margin(const Joints& start, View<Joints> goals) const {
  const double margin = share::path_margin * whole_.tolerance();
  JointSpace spare(whole_, view_.with_margin(margin));
  spare.view_.self_margin = margin;
  spare.exempt_ = exempt_;
  const auto lacks_it = [&](const Joints& end) { return spare.blockage(end).blocked(); };
  if (lacks_it(start) || std::ranges::any_of(goals, lacks_it)) return *this;
  spare.tilt_ = tilt_;
  return spare;
}

void JointSpace::exempt_close_pairs(double distance, View<Joints> states) {
  const RobotView near = margin_view(distance - whole_.clearance());
  Vector<Vector<PartPair>> lists(near.allowed_by_link.begin(), near.allowed_by_link.end());
  for (Index link = 0; link < lists.size(); ++link) {
    if (view_.model.links[link].group == no_index) continue;
    std::set<Index> close = obstacles_near(near, link, states[0]);
    for (std::size_t i = 1; i < states.size() && !close.empty(); ++i) {
      const std::set<Index> here = obstacles_near(near, link, states[i]);
      std::erase_if(close, [&](Index obstacle) { return !here.contains(obstacle); });
    }
    for (const Index obstacle : close)
      allow_contact(view_.model.links[link], obstacle, lists[link]);
  }
  exempt_ = std::make_shared<const Vector<Vector<PartPair>>>(std::move(lists));
}

RobotView JointSpace::margin_view(double margin) const {
  RobotView view = Workcell::of(whole_).view.with_margin(margin);
  view.self_contacts = {};
  view.fine_steps = view_.fine_steps;
  if (exempt_) view.allowed_by_link = *exempt_;
  return view;
}

JointSpace JointSpace::widened(double margin) const {
  JointSpace wide = *this;
  wide.wide_.emplace(margin_view(margin));
  return wide;
}

template <class Query>
Blockage JointSpace::ask(const Query& query) const {
  if (const LinkHit hit = wide_ ? query(*wide_) : LinkHit{}; hit.blocked()) return {hit, true};
  return {query(view_)};
}

Blockage JointSpace::tilt_blockage(View<Joints> control_points) const {
  const double t = tilt_->fault_on(control_points);
  return {{t}, false, t <= 1};
}

Blockage JointSpace::blockage(const Joints& state) const {
  if (tilt_ != nullptr && !tilt_->holds(state)) return {{0}, false, true};
  return ask([&](const RobotView& view) { return state_hit(view, state.data()); });
}

Blockage JointSpace::blockage(const Joints& from, const Joints& to) const {
  const StateList segment{{from.data(), to.data()}, 2};
  const Blockage found =
      ask([&](const RobotView& view) { return curve_hit(view, segment, 1, Want::any_contact); });
  return found.blocked() || tilt_ == nullptr ? found : tilt_blockage(std::array{from, to});
}

bool JointSpace::is_free(View<Joints> control_points) const {
  const StateList curve = state_list_of(control_points);
  const auto query = [&](const RobotView& view) {
    return curve_hit(view, curve, 1, Want::any_contact);
  };
  return range_exit(view_.model.tree, curve) > 1 && !ask(query).blocked() &&
         (tilt_ == nullptr || !tilt_blockage(control_points).blocked());
}

RobotContact JointSpace::contact_of(const Blockage& blockage) const {
  return blockage.is_tilt ? RobotContact{} : detail::contact_of(view_.model, blockage);
}

std::optional<DistanceSlope> JointSpace::room_at(const Joints& state,
                                                 const Blockage& blockage) const {
  if (blockage.is_tilt) return std::nullopt;
  const RobotView& view = blockage.is_in_margin ? *wide_ : view_;
  const LinkTest test = blockage.test;
  const double threshold = view.threshold_of(test.check).reach;
  const FramePoses poses(view.model.tree.joints, state.data());
  const BodyPair bodies = view.bodies_of(test.link, test.check);
  const Transform<> pose = view.pose_of(test, poses);
  // Any pair that is nearly the nearest gives a tangent as good.
  const NodePair leaves =
      CpuBvh::nearest_pair(bodies, pose, {reach() / 1000, threshold + reach() / 4}).leaves;
  if (leaves.fixed == no_index) return std::nullopt;
  const Witness witness = witness_of(bodies, leaves, pose);
  const DistanceSlope room{norm(witness.on_moving - witness.on_fixed) - threshold,
                           distance_gradient(view, test, poses, witness)};
  return room.gradient.allFinite() ? std::optional(room) : std::nullopt;
}

DistanceSlope JointSpace::nearest(const Joints& state, double limit) const {
  const RobotProximity found =
      robot_proximity(margin_view(0), state.data(), limit, Pairs::obstacles, true);
  return {found.distance, found.gradient};
}

}  // namespace clearway::detail
