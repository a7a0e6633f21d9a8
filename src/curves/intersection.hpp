// A Bezier curve against a figure. Along the curve, a line's or a conic's equation is a Bernstein
// polynomial, whose control values are the control hull as that figure sees it.
#pragma once

#include "curves/curve_pair.hpp"
#include "curves/plain_crossings.hpp"

namespace clearway::detail {

/// How far along a figure rounding can move a hit at this angle.
CLEARWAY_HD inline double slip_of(double sine, double noise) {
  return noise * (1 + 1 / greater(std::fabs(sine), 1e-6));
}

/// `place` is the curve's along the line.
CLEARWAY_HD inline bool is_on_straight(const Figure& line, double place, double slip) {
  return place >= line.begin - slip && place <= line.end + slip;
}

CLEARWAY_HD CLEARWAY_OUTLINED inline void run_along_straight(const PlaneCurve& curve,
                                                             const Figure& line, double noise,
                                                             MeetList& list) {
  const Polynomial place = height_along(curve, line.along, 0);
  Gates gates;
  for (const double end : {line.begin, line.end}) {
    if (std::fabs(end) < infinity) gates.add(zeros_of(height_along(curve, line.along, end), noise));
  }
  gates.add_overlaps(
      [&](double a, double b) { return is_on_straight(line, place((a + b) / 2), 0); },
      [&](double t) { return is_on_straight(line, place(t), 2 * noise); }, list);
}

CLEARWAY_HD inline void meet_straight(const PlaneCurve& curve, const Figure& line, double noise,
                                      MeetList& list) {
  const Polynomial height = height_along(curve, turned_left(line.along), 0);
  if (height.misses_zero(noise)) return;
  const Polynomial place = height_along(curve, line.along, 0);
  if (place.misses(line.begin - 2 * noise, line.end + 2 * noise)) return;
  if (height.is_zero(noise)) {
    run_along_straight(curve, line, noise, list);
    return;
  }
  const Zeros zeros = zeros_of(height, noise);
  for (int i = 0; i < zeros.count; ++i) {
    const double t = zeros.at[i];
    const double at = place(t);
    const auto sine = [&] { return cross(line.along, curve.heading_at(t)); };
    if (is_on_straight(line, at, 0) || (is_on_straight(line, at, slip_of(0, noise)) &&
                                        is_on_straight(line, at, slip_of(sine(), noise))))
      list.add(t, zeros.touches(i) && std::fabs(sine()) < tangent_sine);
  }
}

CLEARWAY_HD CLEARWAY_OUTLINED inline void meet_conic(PlaneCurve curve, const Figure& conic,
                                                     double noise, MeetList& list) {
  for (int i = 0; i <= curve.degree; ++i)
    curve.points[i] = {dot(curve.points[i], conic.along), dot(curve.points[i], conic.across)};
  // A circle that lies wholly inside the control hull leaves control values of both signs.
  const Polynomial square = squared_length(curve, conic.radius * conic.radius);
  double reach = conic.radius;
  for (const Vec2& point : curve.control_points()) reach = greater(reach, norm(point));
  if (square.misses_zero(4 * reach * noise)) return;
  const auto is_within = [&](double t, double slip) {
    const Vec2 point = curve.at(t);
    const double margin = slip / conic.radius;
    return wrapped(std::atan2(point.y, point.x) - conic.begin + margin) <=
           conic.end - conic.begin + 2 * margin;
  };
  if (square.is_zero(2 * conic.radius * noise)) {
    Gates gates;
    gates.add(zeros_of(height_along(curve, turned_left(direction_at(conic.begin)), 0), noise));
    gates.add(zeros_of(height_along(curve, turned_left(direction_at(conic.end)), 0), noise));
    gates.add_overlaps([&](double a, double b) { return is_within((a + b) / 2, 0); },
                       [&](double t) { return is_within(t, 2 * noise); }, list);
    return;
  }
  const Zeros zeros = zeros_between([&](double t) { return norm(curve.at(t)) - conic.radius; },
                                    turns_of_distance(curve), noise);
  for (int i = 0; i < zeros.count; ++i) {
    const double t = zeros.at[i];
    const double sine = dot(direction_of(curve.at(t)), curve.heading_at(t));
    if (is_within(t, slip_of(sine, noise)))
      list.add(t, zeros.touches(i) && std::fabs(sine) < tangent_sine);
  }
}

CLEARWAY_HD CLEARWAY_OUTLINED inline void meet_any_figure(View<Vec2> control, const Figure& figure,
                                                          View<Vec2> pool, MeetList& list) {
  double magnitude = figure.magnitude;
  bool is_point = true;
  for (const Vec2& point : control) {
    magnitude = greater(magnitude, magnitude_of(point));
    is_point = is_point && point == control[0];
  }
  const double noise = meeting_noise * magnitude;
  PlaneCurve curve(control, figure.origin);
  if (is_point) {
    curve.points[1] = curve.points[0];
    curve.degree = 1;
  }
  if (figure.kind == Figure::Kind::straight) {
    meet_straight(curve, figure, noise, list);
  } else if (figure.kind == Figure::Kind::conic) {
    meet_conic(curve, figure, noise, list);
  } else if (figure.kind == Figure::Kind::point) {
    const Zeros passes = passes_through(curve, {}, noise);
    for (int i = 0; i < passes.count; ++i) list.add(passes.at[i], false);
  } else {
    const PlaneCurve other(slice(pool, figure.points), figure.origin);
    if (!is_point) CurvePair(curve, other, noise, list).intersect();
    if (is_point && passes_through(other, curve.points[0], noise).count > 0) list.add(0, false);
  }
  if (is_point && list.count > 0) {
    list.count = 0;
    list.add(0, false);
  }
}

/// `pool` holds the points of a figure that is a curve.
CLEARWAY_HD inline void meet_figure(View<Vec2> control, const Figure& figure, View<Vec2> pool,
                                    MeetList& list) {
  if (figure.kind == Figure::Kind::straight && find_plain_crossings(control, figure, list)) return;
  list.count = 0;
  meet_any_figure(control, figure, pool, list);
}

struct CurveQuery {
  Range curve;
  Figure figure;
  Range meets;  ///< Its room among the results.
};

template <template <class> class Array>
struct CurveBatch {
  Array<CurveQuery> queries;
  Array<Vec2> points;

  template <class Visit, class... Batches>
  static void zip(const Visit& visit, Batches&... batches) {
    visit(batches.queries...);
    visit(batches.points...);
  }
};

/// Each call answers one query.
struct MeetFigures {
  CurveBatch<View> batch;
  Meet* meets;
  Index* counts;

  void operator()(Index i) const {
    const CurveQuery& query = batch.queries[i];
    MeetList list{meets + query.meets.first, query.meets.count};
    meet_figure(slice(batch.points, query.curve), query.figure, batch.points, list);
    counts[i] = list.count;
  }
};

/// The same for plain crossings of straight figures alone, which need little stack. Any other query
/// gets a count of `no_index`.
struct MeetPlainly {
  MeetFigures step;

  CLEARWAY_HD void operator()(Index i) const {
    constexpr int depth_limit = 3;
    const CurveQuery& query = step.batch.queries[i];
    MeetList list{step.meets + query.meets.first, query.meets.count};
    const bool is_plain = query.figure.kind == Figure::Kind::straight &&
                          find_plain_crossings<depth_limit>(slice(step.batch.points, query.curve),
                                                            query.figure, list);
    step.counts[i] = is_plain ? list.count : no_index;
  }
};

}  // namespace clearway::detail
