// Continuous collision detection for a body that turns evenly while it moves along a line.
//
// The BVHs are traversed for a stretch of the motion at a time, with the moving body at the
// stretch's middle angle. Each of its boxes slides along the tangent of its arc, and is thickened
// by how far its points stray from that. A pair of leaves that this cannot rule out gets
// conservative advancement: a plane that parts the two proves them apart for a while, and GJK then
// finds the next plane. Containment is left to the caller.
#pragma once

#include "collision/line_sweep.hpp"

namespace clearway::detail {

/// The most that a stretch turns, in radians. The body then strays by a third of its radius from
/// its middle pose, and an arc sags by 6% of it.
inline constexpr double widest_turn = 0.7;

/// No point of the item is farther from the line along the unit vector `axis` through the origin.
CLEARWAY_HD inline double radius_about(const BvhItem& item, Vec3 axis) {
  const OrientedBox box = item.box();
  return norm_across(box.centre, axis) + norm(box.half);
}

/// The least s > 0 at which `lerp(first, last, s) - sag * s * (1 - s)` is 0, or 1 if that is less.
/// `first` is positive.
CLEARWAY_HD inline double first_root(double first, double last, double sag) {
  const double slope = last - first - sag;
  const double discriminant = slope * slope - 4 * sag * first;
  if (slope >= 0 || discriminant < 0) return 1;
  return lesser(2 * first / (std::sqrt(discriminant) - slope), 1.0);
}

/// The first parameter within `span` at which two leaves meet, or infinity. No point of the moving
/// leaf is farther than `radius` from the axis. `normal` is as the guess of `first_touch`.
template <class Threads = OneThread>
CLEARWAY_HD double advance_to_contact(const NodeSum& sum, const TurningSweep& sweep, double radius,
                                      Interval span, const Rotation& at_end, Vec3& normal) {
  constexpr double growth = 6;
  const double stop = sweep.reach + sweep.slack * slack_share::standoff;
  // A plane that has two thirds of the widest gap holds nearly as long as that one would.
  const auto error = [&](double gap) {
    return sweep.slack * slack_share::advance_error + greater(gap - stop, 0.0) / 2;
  };
  double width = span.end - span.begin;
  for (double t = span.begin;;) {
    const Separation gap =
        sum.separation<Threads>(sweep.at(t), sweep.rotation_at(t), error, infinity, normal);
    const double first = gap.at_least - stop;
    if (!(first > sweep.slack * slack_share::least_advance)) return t;
    normal = gap.normal;

    const bool is_last = t + width >= span.end;
    const double end = is_last ? span.end : t + width;
    const double last = dot(normal, sweep.at(end)) -
                        sum.height<Threads>(normal, is_last ? at_end : sweep.rotation_at(end)) -
                        stop;
    // The height of a point along the normal has a second derivative of at most twice the sag.
    const double turn = sweep.turn * (end - t);
    const double share =
        first_root(first, last, turn * turn / 2 * radius * norm_across(normal, sweep.about.axis));
    if (share == 1 && is_last) return infinity;
    const double next = share == 1 ? end : t + share * (end - t);
    if (!(next > t)) return t;
    width = growth * (next - t);
    t = next;
  }
}

/// The search of one stretch. Its keys are the shares of it at which the thickened boxes are
/// entered.
template <class Threads>
class TurningSearch {
 public:
  CLEARWAY_HD TurningSearch(const TurningSweep& sweep, Interval span, Want want, int visit_limit,
                            Hit& hit)
      : sweep_(sweep),
        span_{span.begin, lesser(span.end, hit.t)},
        line_{sweep.at(span_.begin), sweep.step * (span_.end - span_.begin), sweep.reach,
              sweep.slack},
        middle_(sweep.rotation_at((span_.begin + span_.end) / 2)),
        // The turn is taken as positive, about this axis or its opposite.
        own_axis_(middle_.undo(sweep.about.axis * std::copysign(1.0, sweep.turn))),
        half_turn_(std::fabs(sweep.turn) * (span_.end - span_.begin) / 2),
        want_(want),
        visits_left_(visit_limit),
        hit_(hit) {}

  /// It is negative if the search gave up.
  CLEARWAY_HD int visits_left() const { return visits_left_; }
  CLEARWAY_HD float key_limit() const { return key_limit_; }

  template <class Keys>
  CLEARWAY_HD void set_keys(const Opening& opening, Keys& keys) const {
    if (opening.is_block_moving) {
      const double travel = sum_of_absolutes(line_.step) + sum_of_absolutes(opening.shift);
      opening.tests<false>(line_.from, middle_, 2 * travel + line_.reach)
          .entries(opening.relative(line_.step, middle_), float_reach_of(line_),
                   {to_float(own_axis_), static_cast<float>(half_turn_)}, to_float(opening.shift),
                   keys);
      return;
    }
    const Sweep line = thickened(opening.item);
    opening.tests<false>(line.from, middle_, sum_of_absolutes(line.step) + line.reach)
        .entries(to_float(line.step), float_reach_of(line), 1, keys);
  }

  template <class Keys>
  CLEARWAY_HD void set_keys(const TileOpening& opening, Keys& keys) const {
    const Sweep line = thickened(opening.item);
    opening.tests(line.from, middle_, line.step, unit_or_none(normal_))
        .entries(opening.block, float_reach_of(line), 1, keys);
  }

  CLEARWAY_HD Visit visit(NodePair /*pair*/, const NodeSum& sum, float key) {
    if (--visits_left_ < 0) return Visit::stop;
    if (!sum.is_worth_gjk()) return Visit::open;
    const double share = lesser(greater(key, 0.0F), 1.0F);
    if (!sum.is_leaf()) {
      return sum.first_touch<Threads>(thickened(sum.moving_item()), middle_, {share, 1}, normal_) <=
                     1
                 ? Visit::open
                 : Visit::pass;
    }

    const double end = lesser(span_.end, hit_.t);
    if (end != known_end_) at_end_ = sweep_.rotation_at(end);
    known_end_ = end;
    const double t = advance_to_contact<Threads>(
        sum, sweep_, lesser(radius_about(sum.moving_item(), own_axis_), sweep_.radius),
        {lesser(span_.begin + share * (span_.end - span_.begin), end), end}, at_end_, normal_);
    if (t >= hit_.t) return Visit::pass;
    hit_ = sum.hit_at(t);
    if (wants_any(want_) || t == span_.begin) return Visit::stop;
    key_limit_ = static_cast<float>((t - span_.begin) / (span_.end - span_.begin) * float_round_up);
    return Visit::pass;
  }

 private:
  /// A sweep with which a moving item, as it is turned in the middle of the stretch, meets all that
  /// it meets while it turns.
  CLEARWAY_HD Sweep thickened(const BvhItem& item) const {
    const OrientedBox box = item.box();
    const Vec3 tangent = middle_(cross(own_axis_, box.centre)) * half_turn_;
    const double error = sliding_error(norm(tangent), norm(box.half), half_turn_);
    return {line_.from - tangent, line_.step + tangent * 2, line_.reach + error,
            line_.slack + error / 4};
  }

  const TurningSweep& sweep_;
  Interval span_;
  Sweep line_;  ///< It covers the stretch alone.
  Rotation middle_;
  Vec3 own_axis_;  ///< It is in the moving body's frame.
  double half_turn_;
  Want want_;
  int visits_left_;
  Hit& hit_;
  float key_limit_ = 1;
  double known_end_ = infinity;  ///< `at_end_` is the rotation at this parameter.
  Rotation at_end_;
  Vec3 normal_{};
};

/// Lowers `hit` to any earlier contact between the pieces below `root`. It leaves nothing
/// unexamined, and so returns infinity.
template <class Stack>
CLEARWAY_HD double sweep_bvhs(const BodyPair& bodies, NodePair root, const TurningSweep& sweep,
                              Interval span, Want want, Hit& hit) {
  // A stretch that is too thick meets many pairs in vain, and is then taken in shorter ones. These
  // may each visit more pairs, so the halving ends.
  constexpr double visits_times_turn = 48;
  constexpr double most_visits = std::numeric_limits<int>::max();

  const double rate = std::fabs(sweep.turn);
  double turn = widest_turn;
  for (double begin = span.begin;;) {
    const double end = sweep.stretch_end({begin, span.end}, turn);
    turn = lesser(turn, greater((end - begin) * rate, 1e-9));
    const auto visits = static_cast<int>(lesser(visits_times_turn / turn, most_visits));
    TurningSearch<typename Stack::Threads> search(sweep, {begin, end}, want, visits, hit);
    traverse<Stack>(bodies, search, root);
    if (search.visits_left() < 0) {
      turn /= 3;
      continue;
    }
    if (hit.t <= end || end == span.end) return infinity;
    if (search.visits_left() > visits - visits / 6) turn = lesser(2 * turn, widest_turn);
    begin = end;
  }
}

}  // namespace clearway::detail
