// A motion that turns evenly while it moves along a line, against the two hull trees.
//
// The trees are descended for a stretch of it at a time, with the gripper at the stretch's middle
// angle. Each of its boxes slides along the tangent of its arc, and is thickened by its sway. A
// pair of leaves that this cannot rule out gets conservative advancement: a plane that parts the
// two proves them apart for a while, and GJK then finds the next plane. Containment is left to the
// caller.
#pragma once

#include "collision/turned_sum.hpp"

namespace clearway::detail {

/// The most that a stretch turns, in radians. The gripper then sways by a third of its radius, and
/// an arc sags by 6% of it.
inline constexpr double widest_turn = 0.7;

struct TurningSweep {
  Sweep line;
  const Swing& swing;
  double angle;
  double turn;    ///< The angle at t is `angle + t * turn`.
  double radius;  ///< No point of the gripper is farther from the axis.

  CLEARWAY_HD Rotation rotation_at(double t) const { return swing.at(angle + turn * t); }

  /// Where the first ends of as few equal stretches of `span` as turn by at most `most_turn` each.
  CLEARWAY_HD double stretch_end(Interval span, double most_turn) const {
    const double rest = span.end - span.begin;
    const double parts = std::ceil(rest * std::fabs(turn) / most_turn);
    return parts > 1 ? span.begin + rest / parts : span.end;
  }
};

/// The least s > 0 at which `lerp(first, last, s) - sag * s * (1 - s)` is 0, or 1 if that is less.
/// `first` is positive.
CLEARWAY_HD inline double first_root(double first, double last, double sag) {
  const double slope = last - first - sag;
  const double discriminant = slope * slope - 4 * sag * first;
  if (slope >= 0 || discriminant < 0) return 1;
  return lesser(2 * first / (std::sqrt(discriminant) - slope), 1.0);
}

/// A pair of items along a sweep. The arguments outlive it.
class TurningPair {
 public:
  /// No point of the gripper's item is farther than `radius` from the axis.
  CLEARWAY_HD TurningPair(const NodeSum& sum, const TurningSweep& sweep, double radius)
      : sum_(sum),
        sweep_(sweep),
        radius_(radius),
        stop_(sweep.line.reach + sweep.line.slack * slack_share::standoff) {}

  /// How much farther than it must a plane with this unit normal parts the two at `t`.
  CLEARWAY_HD double room(Vec3 normal, double t, const Rotation& turn) const {
    return dot(normal, sweep_.line.at(t) - TurnedSum{sum_, turn}(normal)) - sum_.rounding() - stop_;
  }

  /// The share of a time for which a plane holds that has this room at its two ends. The first is
  /// positive.
  CLEARWAY_HD double share_held(Vec3 normal, double first, double last, double time) const {
    // The height of a point along the normal has a second derivative of at most twice the sag.
    const double turn = sweep_.turn * time;
    return first_root(first, last,
                      turn * turn / 2 * radius_ * norm_across(normal, sweep_.swing.axis));
  }

  /// The first parameter within `span` at which two leaves meet, or for `Want::any_contact` any.
  /// Infinity if there is none. `normal` is as the guess of `first_touch`.
  CLEARWAY_HD double advance_to_contact(Interval span, const Rotation& at_end, Want want,
                                        Vec3& normal) const {
    // A plane that has most of the widest gap holds nearly as long as that one would.
    constexpr double gap_share = 0.5;
    constexpr double growth = 6;
    const double slack = sweep_.line.slack;
    double width = span.end - span.begin;
    for (double t = span.begin;;) {
      const Rotation now = sweep_.rotation_at(t);
      const Separation gap =
          TurnedSum{sum_, now}.separation(sweep_.line.at(t), slack * slack_share::advance_error,
                                          infinity, normal, gap_share, stop_);
      const double first = gap.at_least - stop_;
      if (!(first > slack * slack_share::least_advance)) return t;
      normal = gap.normal;
      const bool is_last = t + width >= span.end;
      const double end = is_last ? span.end : t + width;
      const double last = room(normal, end, is_last ? at_end : sweep_.rotation_at(end));
      const double share = share_held(normal, first, last, end - t);
      if (share == 1 && is_last) return infinity;
      if (last < 0 && wants_any(want)) {
        // Just after the plane is crossed, the two most likely overlap.
        const double beyond = t + (end - t) * lesser(1.3 * first / (first - last), 1.0);
        if (plainly_meet_at(beyond)) return beyond;
      }
      const double next = share == 1 ? end : t + share * (end - t);
      if (!(next > t)) return t;
      width = growth * (next - t);
      t = next;
    }
  }

 private:
  CLEARWAY_HD bool plainly_meet_at(double t) const {
    const Rotation turn = sweep_.rotation_at(t);
    Vec3 unused{};
    return sum_.obstacle_item().node().fill == Fill::wholly &&
           TurnedSum{sum_, turn}
               .plainly_meets({sweep_.line.at(t), Vec3{}, sweep_.line.reach, sweep_.line.slack},
                              unused)
               .value_or(false);
  }

  const NodeSum& sum_;
  const TurningSweep& sweep_;
  double radius_;
  double stop_;
};

/// The search of one stretch. Its keys are the shares of it at which the thickened boxes are
/// entered.
class TurningSearch {
 public:
  CLEARWAY_HD TurningSearch(const BodyPair& bodies, const TurningSweep& sweep, Interval span,
                            Want want, int visit_limit, Hit& hit)
      : bodies_(bodies),
        sweep_(sweep),
        span_{span.begin, lesser(span.end, hit.t)},
        line_{sweep.line.at(span_.begin), sweep.line.step * (span_.end - span_.begin),
              sweep.line.reach, sweep.line.slack},
        middle_(sweep.rotation_at((span_.begin + span_.end) / 2)),
        // The turn is taken as positive, about this axis or its opposite.
        axis_(sweep.swing.axis * std::copysign(1.0, sweep.turn)),
        own_axis_(middle_.undo(axis_)),
        half_turn_(std::fabs(sweep.turn) * (span_.end - span_.begin) / 2),
        want_(want),
        visits_left_(visit_limit),
        hit_(hit) {}

  /// Negative if it gave up.
  CLEARWAY_HD int visits_left() const { return visits_left_; }

  CLEARWAY_HD float key_limit() const { return key_limit_; }

  CLEARWAY_HD void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift,
                            Lanes& keys) const {
    const BlockFrame frame(bodies_, item, middle_);
    if (frame.is_grippers()) {
      const Vec3 step = frame(line_.step);
      TurnedBoxSums(frame.box(), block, frame(line_.from) - shift,
                    sum_of_absolutes(step) + sum_of_absolutes(shift) + line_.reach, lanes_[0])
          .entries(to_float(step), float_reach_of(line_),
                   {to_float(own_axis_), static_cast<float>(half_turn_)}, to_float(shift), keys);
      return;
    }
    const Sweep line = thickened(frame.box());
    TurnedBoxSums(frame.box(), block, line.from - shift, sum_of_absolutes(line.step) + line.reach,
                  lanes_[1])
        .entries(to_float(line.step), float_reach_of(line), keys);
  }

  CLEARWAY_HD Visit visit(NodePair /*pair*/, const NodeSum& sum, float key) {
    if (--visits_left_ < 0) return Visit::stop;
    lanes_ = {sum.gripper_item().node().lanes, sum.obstacle_item().node().lanes};
    if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
    const double begin = time_of(share_of(key));
    if (!sum.is_leaf()) return may_meet_when_thickened(sum, key) ? Visit::open : Visit::pass;
    if (!at_end_) at_end_ = sweep_.rotation_at(span_.end);
    const TurningPair pair(sum, sweep_,
                           lesser(radius_about(sum.gripper_item(), own_axis_), sweep_.radius));
    if (is_beyond_a_face(sum, pair)) return Visit::pass;
    const double end = lesser(span_.end, hit_.t);
    const double t = pair.advance_to_contact({lesser(begin, end), end},
                                             end == span_.end ? *at_end_ : sweep_.rotation_at(end),
                                             want_, normal_);
    if (t >= hit_.t) return Visit::pass;
    hit_ = sum.hit_at(t);
    if (wants_any(want_) || t == span_.begin) return Visit::stop;
    key_limit_ = static_cast<float>((t - span_.begin) / (span_.end - span_.begin) * float_round_up);
    return Visit::pass;
  }

 private:
  CLEARWAY_HD static double share_of(float key) { return lesser(greater(key, 0.0F), 1.0F); }
  CLEARWAY_HD double time_of(double share) const {
    return span_.begin + share * (span_.end - span_.begin);
  }

  /// A sweep with which a box of the gripper, as it is turned in the middle of the stretch, meets
  /// all that it meets while it turns.
  CLEARWAY_HD Sweep thickened(const OrientedBox& box) const {
    const Vec3 tangent = cross(axis_, box.centre) * half_turn_;
    const double sway = TurnedBoxSums::sway_of(norm(tangent), norm(box.half), half_turn_);
    return {line_.from + tangent, line_.step - tangent * 2, line_.reach + sway,
            line_.slack + sway / 4};
  }

  CLEARWAY_HD bool may_meet_when_thickened(const NodeSum& sum, float key) {
    const Sweep line = thickened(BlockFrame(bodies_, sum.gripper_item(), middle_).box());
    return TurnedSum{sum, middle_}.first_touch(line, {share_of(key), 1}, normal_) <= 1;
  }

  /// Whether the face of the obstacle's box that looks at the gripper parts them throughout. Its
  /// normal is else a good guess.
  CLEARWAY_HD bool is_beyond_a_face(const NodeSum& sum, const TurningPair& pair) {
    if (sum.obstacle_item().is_member()) return false;
    const OrientedBox& box = sum.obstacle_item().node().box;
    const Rotation axes{box.axes};
    normal_ = axes(face_toward(
        axes.undo(line_.at(0.5) - box.centre - middle_(sum.gripper_item().centre())), box.half));
    const double last = pair.room(normal_, span_.end, *at_end_);
    if (!(last > 0)) return false;
    if (!at_begin_) at_begin_ = sweep_.rotation_at(span_.begin);
    const double first = pair.room(normal_, span_.begin, *at_begin_);
    return first > 0 && pair.share_held(normal_, first, last, span_.end - span_.begin) == 1;
  }

  const BodyPair& bodies_;
  const TurningSweep& sweep_;
  Interval span_;
  Sweep line_;  ///< Over the stretch alone.
  Rotation middle_;
  Vec3 axis_;
  Vec3 own_axis_;  ///< In the frame in which the gripper is stored.
  double half_turn_;
  Want want_;
  int visits_left_;
  Hit& hit_;
  float key_limit_ = 1;
  std::array<Index, 2> lanes_{};  ///< Of the gripper's and the obstacle's node that came last.
  std::optional<Rotation> at_begin_;
  std::optional<Rotation> at_end_;
  Vec3 normal_{};
};

/// The first place within `span`, or any, at which the gripper comes within the reach of a surface
/// below `root`.
template <class Stack = OwnStack>
CLEARWAY_HD Hit sweep_turning(const BodyPair& bodies, NodePair root, const TurningSweep& sweep,
                              Interval span, Want want) {
  // A stretch that is too thick meets many pairs in vain, and is then taken in shorter ones. These
  // may each visit more pairs, so the halving ends.
  constexpr double visits_times_turn = 48;
  constexpr double most_visits = std::numeric_limits<int>::max();
  Hit hit;
  if (bodies.obstacles.nodes.empty()) return hit;
  const double rate = std::fabs(sweep.turn);
  double turn = widest_turn;
  for (double begin = span.begin;;) {
    const double end = sweep.stretch_end({begin, span.end}, turn);
    turn = lesser(turn, greater((end - begin) * rate, 1e-9));
    const auto visits = static_cast<int>(lesser(visits_times_turn / turn, most_visits));
    TurningSearch search(bodies, sweep, {begin, end}, want, visits, hit);
    descend<Stack>(bodies, search, root);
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
