// Two Bezier curves: stretches are halved until their control hulls miss each other, they can cross
// only once, or both are straight.
#pragma once

#include "curves/figure.hpp"

namespace clearway::detail {

class CurvePair {
 public:
  /// Neither is a point, and `b` is not straight. They meet where they come within `noise`.
  CLEARWAY_HD CurvePair(const PlaneCurve& a, const PlaneCurve& b, double noise, MeetList& list)
      : a_(a), b_(b), noise_(noise), list_(list) {}

  CLEARWAY_HD CLEARWAY_OUTLINED void intersect() {
    if (are_apart(a_, b_)) return;
    find_overlaps();
    const bool overlaps = list_.count > 0;
    for (double begin = 0; begin < 1;) {
      Meet next{1, 1, Meet::Kind::overlap};
      for (Index i = list_.count; i-- > 0;) {
        if (list_.meets[i].kind == Meet::Kind::overlap && list_.meets[i].end > begin)
          next = list_.meets[i];
      }
      if (next.begin > begin)
        search({begin, next.begin, 0, 1}, overlaps ? no_index : a_.degree * b_.degree);
      begin = next.end;
    }
    for (Index i = 0; i < list_.count; ++i) settle(list_.meets[i]);
  }

 private:
  struct Stretches {
    double a_begin, a_end, b_begin, b_end;
  };
  struct Extent {
    double low = infinity;
    double high = -infinity;
  };

  CLEARWAY_HD static Extent extent_along(const PlaneCurve& curve, Vec2 axis) {
    Extent extent;
    for (const Vec2& point : curve.control_points())
      extent = {lesser(extent.low, dot(point, axis)), greater(extent.high, dot(point, axis))};
    return extent;
  }
  CLEARWAY_HD static double width_along(const PlaneCurve& curve, Vec2 axis) {
    const Extent extent = extent_along(curve, axis);
    return extent.high - extent.low;
  }
  CLEARWAY_HD static Vec2 chord_of(const PlaneCurve& curve) {
    return direction_of(curve.points[curve.degree] - curve.points[0]);
  }
  CLEARWAY_HD static double span_of(const PlaneCurve& curve) {
    return width_along(curve, {1, 0}) + width_along(curve, {0, 1});
  }

  CLEARWAY_HD bool are_apart(const PlaneCurve& a, const PlaneCurve& b) const {
    for (int i = 0; i < 4; ++i) {
      const Vec2 chord = chord_of(i % 2 == 0 ? a : b);
      const Vec2 axis = i < 2 ? turned_left(chord) : chord;
      const Extent first = extent_along(a, axis);
      const Extent second = extent_along(b, axis);
      if (first.low > second.high + noise_ || second.low > first.high + noise_) return true;
    }
    return false;
  }

  /// No tangent of one is parallel to a tangent of the other.
  CLEARWAY_HD bool cross_at_most_once(const PlaneCurve& a, const PlaneCurve& b) const {
    const double sign = cross(chord_of(a), chord_of(b)) > 0 ? 1 : -1;
    for (int i = 0; i < a.degree; ++i) {
      for (int j = 0; j < b.degree; ++j) {
        const Vec2 u = a.points[i + 1] - a.points[i];
        const Vec2 v = b.points[j + 1] - b.points[j];
        if (!(sign * cross(u, v) > noise_ * (magnitude_of(u) + magnitude_of(v)))) return false;
      }
    }
    return true;
  }

  CLEARWAY_HD bool is_on_b(double t, double noises) const {
    return passes_through(b_, a_.at(t), noises * noise_).count > 0;
  }

  CLEARWAY_HD void find_overlaps() {
    Gates gates;
    gates.add(passes_through(a_, b_.points[0], noise_));
    gates.add(passes_through(a_, b_.points[b_.degree], noise_));
    // A curve may also end by turning back on itself.
    const Zeros turns = turns_of(
        height_along(
            b_, width_along(b_, {1, 0}) > width_along(b_, {0, 1}) ? Vec2{1, 0} : Vec2{0, 1}, 0),
        noise_);
    for (int i = 0; i < turns.count; ++i) {
      if (norm(b_.velocity_at(turns.at[i])) < 1e-6 * span_of(b_))
        gates.add(passes_through(a_, b_.at(turns.at[i]), noise_));
    }
    const auto shares = [&](double begin, double end) {
      const int samples = a_.degree + b_.degree + 2;
      for (int i = 0; i < samples; ++i) {
        if (!is_on_b(begin + (end - begin) * (i + 0.382) / samples, 2)) return false;
      }
      return span_of(a_.trimmed(begin, end)) > 1e3 * noise_;
    };
    gates.add_overlaps(
        shares, [](double /*t*/) { return false; }, list_);
  }

  /// Looks for a crossing by Newton's method.
  CLEARWAY_HD bool try_crossing(const Stretches& s) {
    double t = (s.a_begin + s.a_end) / 2;
    double u = (s.b_begin + s.b_end) / 2;
    for (int step = 0, close = 0; step < 12 && close < 2; ++step) {
      const Vec2 gap = b_.at(u) - a_.at(t);
      close += norm(gap) <= noise_ ? 1 : 0;
      const Vec2 along_a = a_.velocity_at(t);
      const Vec2 along_b = b_.velocity_at(u);
      t = lesser(greater(s.a_begin, t + cross(gap, along_b) / cross(along_a, along_b)), s.a_end);
      u = lesser(greater(s.b_begin, u + cross(gap, along_a) / cross(along_a, along_b)), s.b_end);
    }
    if (!(norm(b_.at(u) - a_.at(t)) <= noise_)) return false;
    add({t, t, Meet::Kind::crossing});
    return true;
  }

  CLEARWAY_HD void search(const Stretches& whole, Index most) {
    // Each half waits for at most the 52 halvings that a parameter of either curve can take.
    std::array<Stretches, 108> stack;
    int size = 0;
    stack[size++] = whole;
    while (size > 0 && list_.count < most) {
      const Stretches s = stack[--size];
      const PlaneCurve a = a_.trimmed(s.a_begin, s.a_end);
      const PlaneCurve b = b_.trimmed(s.b_begin, s.b_end);
      if (are_apart(a, b)) continue;
      const bool is_simple = cross_at_most_once(a, b);
      if (is_simple && try_crossing(s)) continue;
      const bool splits_a = span_of(a) > span_of(b);
      const bool are_straight = width_along(a, turned_left(chord_of(a))) <= noise_ &&
                                width_along(b, turned_left(chord_of(b))) <= noise_;
      const bool are_parallel =
          std::fabs(cross(chord_of(a), chord_of(b))) * span_of(splits_a ? a : b) <= 8 * noise_;
      const bool is_tiny = span_of(splits_a ? a : b) <= noise_ ||
                           (splits_a ? s.a_end - s.a_begin : s.b_end - s.b_begin) < 0x1p-51;
      if (is_tiny || (!is_simple && are_straight && are_parallel && span_of(a) <= 4 * span_of(b) &&
                      s.a_end - s.a_begin < 1e-3)) {
        add({s.a_begin, s.a_end,
             std::fabs(cross(a_.heading_at(s.a_begin), b_.heading_at(s.b_begin))) < tangent_sine
                 ? Meet::Kind::tangency
                 : Meet::Kind::crossing});
        continue;
      }
      CLEARWAY_ASSERT(size + 2 <= static_cast<int>(stack.size()));
      Stretches& later = stack[size++] = s;
      Stretches& sooner = stack[size++] = s;
      (splits_a ? later.a_begin : later.b_begin) = (splits_a ? sooner.a_end : sooner.b_end) =
          splits_a ? (s.a_begin + s.a_end) / 2 : (s.b_begin + s.b_end) / 2;
    }
  }

  /// Two are one if the curves do not part between them.
  CLEARWAY_HD bool are_one(const Meet& first, const Meet& second) const {
    const double gap = second.begin - first.end;
    return gap <= 1e-14 ||
           (is_on_b(first.end + 0.382 * gap, 8) && is_on_b(first.end + 0.707 * gap, 8));
  }

  CLEARWAY_HD void add(Meet meet) {
    Index place = 0;
    while (place < list_.count && list_.meets[place].begin <= meet.begin) ++place;
    for (int side = 0; side < 2; ++side) {
      if (side == 0 ? place == 0 : place == list_.count) continue;
      const Meet other = list_.meets[side == 0 ? place - 1 : place];
      if (!(side == 0 ? are_one(other, meet) : are_one(meet, other))) continue;
      if (other.kind == Meet::Kind::overlap) return;
      meet = {lesser(meet.begin, other.begin), greater(meet.end, other.end),
              greater(meet.kind, other.kind)};
      list_.erase(side == 0 ? --place : place);
    }
    list_.insert(place, meet);
  }

  /// The stretch in which the two touch becomes one parameter: an end of either curve, if it has
  /// one.
  CLEARWAY_HD void settle(Meet& meet) const {
    if (meet.kind == Meet::Kind::overlap) return;
    double t = (meet.begin + meet.end) / 2;
    for (int end = 0; end < 2 && meet.end > meet.begin; ++end) {
      const Zeros passes = passes_through(a_, b_.points[end * b_.degree], noise_);
      for (int i = 0; i < passes.count; ++i)
        t = passes.at[i] >= meet.begin && passes.at[i] <= meet.end ? passes.at[i] : t;
    }
    if (meet.begin < 1e-13 && is_on_b(0, 1)) t = 0;
    if (meet.end > 1 - 1e-13 && is_on_b(1, 1)) t = 1;
    meet.begin = meet.end = t;
  }

  const PlaneCurve& a_;
  const PlaneCurve& b_;
  double noise_;
  MeetList& list_;
};

}  // namespace clearway::detail
