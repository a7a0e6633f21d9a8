// The balls go first, and leave a few links and steps in doubt. Each of those gets its hull, in
// ever shorter steps, and where the hull is blocked, the BVHs of the true shapes.
#include "robot/query/robot_contacts.hpp"

#include <utility>

#include "collision/queries.hpp"
#include "kinematics/link_motion.hpp"
#include "robot/query/robot_kernels.hpp"

namespace clearway::detail {
namespace {

LinkHit link_hit(LinkTest test, const Hit& hit) {
  return hit.blocked() ? LinkHit{hit.t, test, hit.fixed_part} : LinkHit{};
}

/// A link that lies inside an obstacle's solid need not be near any of its pieces.
LinkHit link_inside_obstacle(const RobotView& view, const double* state, std::uint64_t frames) {
  if (frames == 0) return {};
  const RobotModel& model = view.model;
  const FramePoses poses(model.tree.joints, state);
  for (Index link = 0; link < model.links.size(); ++link) {
    const LinkPlace& place = model.links[link].place;
    if (place.frame == base_frame || (frames >> (place.frame - 1) & 1) == 0) continue;
    const Index solid = moving_inside_fixed(view.bodies_of(link, nullptr), poses.of(place)).solid;
    if (solid != no_index) return {0, {link}, view.obstacles.solids[solid].part};
  }
  return {};
}

class StateFindings final : public Findings {
 public:
  StateFindings(const RobotView& view, const double* state) : view_(view), state_(state) {
    step_limit_ = 1;
  }

  LinkHit run() {
    kernels_.screen_state(view_, state_, *this);
    if (count_ > 0) settle();
    return hit_.blocked() ? hit_ : link_inside_obstacle(view_, state_, frames_near_solids_);
  }

  void add_contact(LinkTest test, Index /*step*/, Index obstacle) override {
    hit_ = {0, test, obstacle};
    step_limit_ = 0;
  }

 private:
  void settle() override {
    std::optional<FramePoses> poses;
    for (const LinkDoubt& doubt : std::span(doubts_).first(std::exchange(count_, 0))) {
      const LinkTest test{doubt.link, doubt.check};
      if (hit_.blocked()) return;
      if (kernels_.pose_is_clear(view_, test, {{doubt.motion.poses[0]}, 0})) continue;
      if (!poses) poses.emplace(view_.model.tree.joints, state_);
      const Hit hit =
          collide(CpuBvh{}, view_.bodies_of(test.link, test.check), view_.pose_of(test, *poses),
                  view_.threshold_of(test.check), Want::any_contact);
      if (hit.blocked()) add_contact(test, 0, hit.fixed_part);
    }
  }

  const RobotView& view_;
  const RobotKernels& kernels_ = robot_kernels();
  const double* state_;
  LinkHit hit_;
};

/// Decides one link over a step that its balls and its hull leave in doubt.
class StepSearch {
 public:
  StepSearch(const RobotView& view, const JointCurve& curve, LinkTest test, Want want, double limit)
      : view_(view),
        curve_(curve),
        test_(test),
        chain_(view.chain_of(test)),
        want_(want),
        limit_(limit),
        bodies_(view.bodies_of(test.link, test.check)),
        motion_(view.model.tree.joints, chain_.view(), curve,
                view.model.links[test.link].place.offset, view.fixed_place_of(test).offset,
                view.model.links[test.link].shape->radius) {}

  /// The contact at the step's end, if there is one.
  Hit end_hit(Interval span, const LinkStep<2>& step) const {
    return pose_is_clear(step.poses[1]) ? Hit{} : pose_hit(span.end);
  }

  Hit run(Interval span, const LinkStep<2>& step) const {
    constexpr int most_halvings = 5;
    return halve(span, step, most_halvings);
  }

 private:
  bool pose_is_clear(const FloatPose& pose) const {
    return kernels_.pose_is_clear(view_, test_, {{pose}, 0});
  }

  Hit pose_hit(double t) const {
    Hit hit =
        collide(CpuBvh{}, bodies_, motion_.pose_at(t), view_.threshold_of(test_.check), want_);
    if (hit.blocked()) hit.t = t;
    return hit;
  }

  Hit halve(Interval span, const LinkStep<2>& step, int halvings) const {
    if (span.begin >= limit_) return {};
    if (halvings == 0) return exact_hit(span);
    const double middle = (span.begin + span.end) / 2;
    const FloatPose pose = to_float(chain_.pose_at(view_.model.tree, curve_, middle));
    const LinkStep<2> first{{step.poses[0], pose}, step.deviation / 4};
    const LinkStep<2> second{{pose, step.poses[1]}, step.deviation / 4};
    if (kernels_.step_is_clear(view_, test_, first))
      return kernels_.step_is_clear(view_, test_, second)
                 ? Hit{}
                 : halve({middle, span.end}, second, halvings - 1);
    if (!pose_is_clear(pose)) {
      if (const Hit hit = wants_any(want_) ? pose_hit(middle) : Hit{}; hit.blocked()) return hit;
      // Where the hull is blocked at both ends, no shorter step will pass.
      if (!pose_is_clear(step.poses[0])) return exact_hit(span);
    }
    const Hit hit = halve({span.begin, middle}, first, halvings - 1);
    return hit.blocked() || kernels_.step_is_clear(view_, test_, second)
               ? hit
               : halve({middle, span.end}, second, halvings - 1);
  }

  Hit exact_hit(Interval span) const {
    span.end = lesser(span.end, limit_);
    const Threshold threshold = view_.threshold_of(test_.check);
    return span.begin == 0 ? time_of_impact(CpuBvh{}, bodies_, motion_, span, threshold, want_)
                           : walk_surfaces(CpuBvh{}, bodies_, motion_, span, threshold, want_);
  }

  const RobotView& view_;
  const RobotKernels& kernels_ = robot_kernels();
  const JointCurve& curve_;
  LinkTest test_;
  const Chain& chain_;
  Want want_;
  double limit_;  ///< A contact is known at this parameter, so a later one does not matter.
  BodyPair bodies_;
  LinkMotion<JointCurve> motion_;
};

class CurveFindings final : public Findings {
 public:
  CurveFindings(const RobotView& view, const JointCurve& curve, Index steps, Want want)
      : view_(view), curve_(curve), steps_(steps), want_(want) {
    step_limit_ = steps;
  }

  /// A motion from a free start meets a surface before it is inside a solid, so only the first
  /// stretch has a `start` to test for that.
  LinkHit run(const double* start) {
    kernels_.screen_curve(view_, curve_, steps_, *this);
    settle();
    if (start == nullptr || step_limit_ == 0) return hit_;
    const LinkHit held = link_inside_obstacle(view_, start, frames_near_solids_);
    return held.blocked() ? held : hit_;
  }

  void add_contact(LinkTest test, Index step, Index obstacle) override {
    keep({step_span(step, steps_).end, test, obstacle}, step);
  }

 private:
  void keep(const LinkHit& hit, Index step) {
    if (hit.t >= hit_.t) return;
    hit_ = hit;
    step_limit_ = wants_any(want_) ? 0 : step + 1;
  }

  void settle() override {
    auto doubts = std::span(doubts_).first(std::exchange(count_, 0));
    if (wants_any(want_)) {
      // Most blocked motions have a step that ends in contact, which is quicker to find.
      std::size_t left = 0;
      for (const LinkDoubt& doubt : doubts) {
        if (step_limit_ == 0) return;
        if (is_clear(doubt)) continue;
        take(doubt, &StepSearch::end_hit);
        doubts[left++] = doubt;
      }
      doubts = doubts.first(left);
    }
    Index steps = 0;
    for (const LinkDoubt& doubt : doubts) steps |= 1U << doubt.step;
    // The earliest steps go first, since a contact there spares the others.
    for (; steps != 0; steps &= steps - 1) {
      for (const LinkDoubt& doubt : doubts) {
        if (doubt.step == lowest_bit(steps) && doubt.step < step_limit_ &&
            (wants_any(want_) || !is_clear(doubt)))
          take(doubt, &StepSearch::run);
      }
    }
  }

  bool is_clear(const LinkDoubt& doubt) const {
    return kernels_.step_is_clear(view_, {doubt.link, doubt.check}, doubt.motion);
  }

  /// Keeps the contact that one of the two searches finds.
  void take(const LinkDoubt& doubt, decltype(&StepSearch::run) find) {
    const LinkTest test{doubt.link, doubt.check};
    const StepSearch search(view_, curve_, test, want_, hit_.t);
    keep(link_hit(test, (search.*find)(step_span(doubt.step, steps_), doubt.motion)), doubt.step);
  }

  const RobotView& view_;
  const RobotKernels& kernels_ = robot_kernels();
  const JointCurve& curve_;
  Index steps_;
  Want want_;
  LinkHit hit_;
};

/// How many steps the balls should take. Longer ones leave more in doubt, and no answer depends on
/// the choice.
double steps_for(const RobotView& view, const JointCurve& curve) {
  const RobotModel& model = view.model;
  const double size = greater(model.link_size, model.reach / 8);
  double acceleration = 0;
  double speed = 0;
  for (const LinkGroup& group : model.groups) {
    if (!group.is_outermost) continue;
    acceleration = greater(acceleration, group.chain.acceleration(model.tree, curve));
    speed = greater(speed, group.chain.speed(model.tree, curve));
  }
  const auto steps_within = [&](double deviation) {
    return std::sqrt(acceleration / (8 * deviation));
  };
  // A short motion gets a few finer steps, which cost little beside its kinematics.
  const double fine_steps = lesser(steps_within(size / 100), view.fine_steps);
  return std::max({steps_within(size / 8), speed / (3 * size), fine_steps, 1.0});
}

}  // namespace

LinkHit state_hit(const RobotView& view, const double* state) {
  return StateFindings(view, state).run();
}

LinkHit curve_hit(const RobotView& view, const StateList& curve, double last, Want want) {
  const RobotModel& model = view.model;
  if (model.groups.empty()) return {};
  constexpr Index most_steps = block_width - 1;
  for (double begin = 0, end = last;;) {
    const JointCurve stretch(model.tree, curve, {begin, end});
    const double steps = steps_for(view, stretch);
    const double width = end - begin;
    if (steps > most_steps && width > least_stretch) {
      // The bounds on a curve's rates tighten as it is cut, so it is cut a little at a time.
      const double parts = std::ceil(steps / most_steps);
      end = begin + width / (curve.count > 2 ? lesser(parts, 4.0) : parts);
      continue;
    }
    const auto whole_steps = static_cast<Index>(std::ceil(lesser<double>(steps, most_steps)));
    LinkHit hit =
        CurveFindings(view, stretch, whole_steps, want).run(begin == 0 ? curve.states[0] : nullptr);
    if (hit.blocked()) hit.t = lesser(begin + hit.t * width, end);
    if (hit.blocked() || end == last) return hit;
    begin = std::exchange(end, curve.count > 2 ? lesser(end + 3 * width, last) : last);
  }
}

}  // namespace clearway::detail
