// A motion that turns evenly while it moves along a line, against the two hull trees.
//
// The trees are descended for a stretch of it at a time, with the gripper at the stretch's middle
// angle and thickened by how far it sways from there. A pair of leaves that this cannot rule out
// gets conservative advancement: a plane that parts the two proves them apart for a while, and GJK
// then finds the next plane. Containment is left to the caller.
#pragma once

#include "collision/turned_sum.hpp"

namespace clearway::detail {

struct TurningSweep {
  Sweep line;
  const Swing& swing;
  double angle;
  double turn;    ///< The angle at t is `angle + t * turn`.
  double radius;  ///< No point of the gripper is farther from the axis.

  Rotation rotation_at(double t) const { return swing.at(angle + turn * t); }
};

/// The least s > 0 at which `lerp(first, last, s) - sag * s * (1 - s)` is 0, or 1 if that is less.
/// `first` is positive.
inline double first_root(double first, double last, double sag) {
  const double slope = last - first - sag;
  const double discriminant = slope * slope - 4 * sag * first;
  if (slope >= 0 || discriminant < 0) return 1;
  return lesser(2 * first / (std::sqrt(discriminant) - slope), 1.0);
}

/// The first parameter within `span` at which two leaves meet, or infinity. No point of the
/// gripper's is farther than `radius` from the axis. `normal` is as the guess of `first_touch`.
inline double advance_to_contact(const NodeSum& sum, const TurningSweep& sweep, double radius,
                                 Interval span, Vec3& normal) {
  // A plane that has nearly the widest gap holds nearly as long as that one would.
  constexpr double gap_share = 1.0 / 32;
  constexpr double growth = 4;
  const double slack = sweep.line.slack;
  const double stop = sweep.line.reach + slack * slack_share::standoff;
  double width = span.end - span.begin;
  for (double t = span.begin;;) {
    const Rotation now = sweep.rotation_at(t);
    const Separation gap = TurnedSum{sum, now}.separation(
        sweep.line.at(t), slack * slack_share::advance_error, infinity, normal, gap_share, stop);
    if (!(gap.at_least > stop + slack * slack_share::least_advance)) return t;
    normal = gap.normal;
    const double end = lesser(t + width, span.end);
    const Rotation later = sweep.rotation_at(end);
    const double last_gap =
        dot(normal, sweep.line.at(end) - TurnedSum{sum, later}(normal)) - sum.rounding();
    // The height of a point along the normal has a second derivative of at most twice this.
    const double turn = sweep.turn * (end - t);
    const double sag = turn * turn / 2 * radius * norm_across(normal, sweep.swing.axis);
    const double share = first_root(gap.at_least - stop, last_gap - stop, sag);
    if (share == 1 && end == span.end) return infinity;
    const double next = share == 1 ? end : t + share * (end - t);
    if (!(next > t)) return t;
    width = growth * (next - t);
    t = next;
  }
}

/// The search of one stretch. Its keys are the parameters at which the thickened boxes are entered.
class TurningSearch {
 public:
  TurningSearch(const BodyPair& bodies, const TurningSweep& sweep, Interval span, Want want,
                int visit_limit, Hit& hit)
      : bodies_(bodies),
        sweep_(sweep),
        span_{span.begin, lesser(span.end, hit.t)},
        middle_(sweep.rotation_at((span_.begin + span_.end) / 2)),
        own_axis_(middle_.undo(sweep.swing.axis)),
        half_turn_(std::fabs(sweep.turn) * (span_.end - span_.begin) / 2),
        want_(want),
        visits_left_(visit_limit),
        hit_(hit) {}

  /// Negative if it gave up.
  int visits_left() const { return visits_left_; }

  float key_limit() const { return static_cast<float>((span_.end - span_.begin) * float_round_up); }

  void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift, Lanes& keys) const {
    const BlockFrame frame(bodies_, item, middle_);
    const Sweep line = thickened();
    BoxSums(frame.box(), block, frame(line.at(span_.begin)) - shift,
            sum_of_absolutes(frame(line.step)) + line.reach)
        .entries(to_float(frame(line.step)), float_reach_of(line), key_limit(), keys);
  }

  Visit visit(NodePair /*pair*/, const NodeSum& sum, float key) {
    if (--visits_left_ < 0) return Visit::stop;
    radius_ = lesser(radius_about(sum.gripper_item(), own_axis_), sweep_.radius);
    if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
    const double entry = lesser(span_.begin + greater(key, 0.0F), span_.end);
    const double near =
        TurnedSum{sum, middle_}.first_touch(thickened(), {entry, span_.end}, normal_);
    if (near > span_.end) return Visit::pass;
    if (!sum.is_leaf()) return Visit::open;
    const double t = advance_to_contact(sum, sweep_, radius_, {near, span_.end}, normal_);
    if (t >= hit_.t) return Visit::pass;
    hit_ = sum.hit_at(t);
    span_.end = t;
    return wants_any(want_) || t == span_.begin ? Visit::stop : Visit::pass;
  }

 private:
  /// Holds the item that was last visited, at all angles of the stretch.
  Sweep thickened() const {
    const double sway = radius_ * half_turn_;
    const Sweep& line = sweep_.line;
    return {line.from, line.step, line.reach + sway, line.slack + sway / 4};
  }

  const BodyPair& bodies_;
  const TurningSweep& sweep_;
  Interval span_;
  Rotation middle_;
  Vec3 own_axis_;  ///< In the frame in which the gripper is stored.
  double half_turn_;
  Want want_;
  int visits_left_;
  Hit& hit_;
  double radius_ = 0;
  Vec3 normal_{};
};

/// The first place within `span`, or any, at which the gripper comes within the reach of a surface.
inline Hit sweep_turning(const BodyPair& bodies, const TurningSweep& sweep, Interval span,
                         Want want) {
  // In radians. The gripper then sways by a third of its radius.
  constexpr double widest_turn = 0.7;
  // A stretch that is too thick meets many pairs in vain, and is then taken in shorter ones. These
  // may each visit more pairs, so the halving ends.
  constexpr double visits_times_turn = 48;
  constexpr double most_visits = std::numeric_limits<int>::max();
  Hit hit;
  if (bodies.obstacles.nodes.empty()) return hit;
  const double rate = std::fabs(sweep.turn);
  double turn = widest_turn;
  for (double begin = span.begin;;) {
    const double rest = span.end - begin;
    const double parts = std::ceil(rest * rate / turn);
    const double end = parts > 1 ? begin + rest / parts : span.end;
    turn = lesser(turn, greater((end - begin) * rate, 1e-9));
    const auto visits = static_cast<int>(lesser(visits_times_turn / turn, most_visits));
    TurningSearch search(bodies, sweep, {begin, end}, want, visits, hit);
    descend_whole(bodies, search);
    if (search.visits_left() < 0) {
      turn /= 3;
      continue;
    }
    if (hit.t <= end || end == span.end) return hit;
    if (search.visits_left() > visits - visits / 6) turn = lesser(2 * turn, widest_turn);
    begin = end;
  }
}

}  // namespace clearway::detail
