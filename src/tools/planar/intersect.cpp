#include "tools/planar/intersect.hpp"

#include <algorithm>

#include "cspace/device_trial.hpp"
#include "tools/planar/region.hpp"
#include "util/parallel.hpp"

namespace clearway {
namespace detail {
namespace {

/// Their degrees bound the hits, and overlaps may lie between those.
Index room_for(const BezierCurve& curve, const Element& figure) {
  const BezierCurve* other = std::get_if<BezierCurve>(&figure);
  return 2 + (size_of(curve.points) - 1) *
                 (other != nullptr ? greater<Index>(size_of(other->points) - 1, 2) : 2);
}

Intersections intersections_of(const BezierCurve& curve, View<Meet> meets) {
  Intersections result;

  result.hits.reserve(meets.size());
  const View<Vec2> control = control_of(curve);
  for (const auto& [begin, end, kind] : meets) {
    if (kind == Meet::Kind::overlap) {
      result.overlaps.push_back({begin, end});
    } else {
      result.hits.push_back(
          {begin,
           from_vec2(begin == 1 ? control.back()
                                : bernstein_sum(control.data(),
                                                static_cast<int>(control.size()) - 1, begin)),
           kind == Meet::Kind::tangency});
    }
  }
  return result;
}

CurveQuery query_of(const BezierCurve& curve, const Element& element, Index first_meet,
                    Vector<Vec2>& pool) {
  validate_curve(curve);
  CurveQuery query{
      append(pool, control_of(curve)), figure_of(element), {first_meet, room_for(curve, element)}};
  if (const BezierCurve* other = std::get_if<BezierCurve>(&element))
    query.figure.points = append(pool, control_of(*other));
  return query;
}

/// The commonest query, without the square root and the dispatch that `figure_of` takes. False if
/// it is not plain, or not valid.
template <int Degree>
[[gnu::flatten]] bool try_plain_segment(const Vec2* control, const Segment& segment,
                                        Intersections& result) {
  const Vec2 from = to_vec2(segment.from);
  const Vec2 step = to_vec2(segment.to) - from;
  const double size =
      sum_of_magnitudes(std::array{from, step}) + sum_of_magnitudes({control, Degree + 1});
  std::array<Meet, Degree> meets;
  MeetList list{meets.data(), Degree};
  if (!(size <= planar_limit) ||
      !PlainCrossings<Degree>({control, Degree + 1}, {from, step, 0, dot(step, step), size})
           .find(list))
    return false;
  if (list.count == 0) return true;
  result.hits = std::vector<CurveHit>(list.count);
  for (Index i = 0; i < list.count; ++i)
    result.hits[i] = {meets[i].begin, from_vec2(bernstein_sum(control, Degree, meets[i].begin))};
  return true;
}

/// By degree, from 1 on.
constexpr auto plain_segment_tries = []<int... Below>(std::integer_sequence<int, Below...>) {
  return std::array{&try_plain_segment<Below + 1>...};
}
(std::make_integer_sequence<int, max_control_points - 1>());

Intersections intersect_any(const BezierCurve& curve, const Element& figure) {
  validate_curve(curve);
  Figure plain = figure_of(figure);
  const BezierCurve* other = std::get_if<BezierCurve>(&figure);
  const View<Vec2> pool = other != nullptr ? control_of(*other) : View<Vec2>();
  plain.points = {0, size_of(pool)};
  std::array<Meet, 2 + (max_control_points - 1) * (max_control_points - 1)> meets;
  MeetList list{meets.data(), room_for(curve, figure)};
  meet_figure(control_of(curve), plain, pool, list);
  return intersections_of(curve, {meets.data(), list.count});
}

void require_parameter(double t) {
  if (!(t >= 0 && t <= 1)) throw Error("a curve's parameter runs from 0 to 1");
}

/// Adds a stretch of time, which may be an instant, to visits that all began before it.
void add_visit(std::vector<ZoneVisit>& visits, double entry, double exit) {
  if (!visits.empty() && entry <= visits.back().exit) {
    visits.back().exit = greater(visits.back().exit, exit);
  } else {
    visits.push_back({entry, exit});
  }
}

}  // namespace

std::vector<Intersections> intersect_batch(std::span<const BezierCurve> curves,
                                           std::span<const Element> figures,
                                           const BatchOptions& options, DeviceDriver driver) {
  if (figures.size() != curves.size() && figures.size() != 1)
    throw Error("a batch needs one figure, or one for each curve");
  if (options.threads < 0) throw Error("the number of threads must not be negative");
  const int threads = thread_count(options.threads);
  GpuPolicy gpu({.backend = options.backend, .on_warning = options.on_warning}, driver, try_out);
  std::vector<Intersections> results(curves.size());
  constexpr Index meets_per_round = 1 << 22;
  for (std::size_t first = 0; first < curves.size();) {
    CurveBatch<Vector> batch;
    Index room = 0;
    for (std::size_t i = first; i < curves.size() && room < meets_per_round; ++i) {
      try {
        room =
            batch.queries
                .emplace_back(query_of(curves[i], figures[i % figures.size()], room, batch.points))
                .meets.end();
      } catch (const Error& error) {
        throw Error("query " + std::to_string(i) + ": " + error.what());
      }
    }
    Vector<Meet> meets(room);
    Vector<Index> counts(batch.queries.size());
    const MeetFigures step{view_of(batch), meets.data(), counts.data()};
    const auto on_cpu = [&] {
      parallel_for(counts.size(), 256, threads,
                   [&](std::size_t i) { step(static_cast<Index>(i)); });
    };
    const auto is_straight = [](const CurveQuery& query) {
      return query.figure.kind == Figure::Kind::straight;
    };
    gpu.run(
        JobKind::plane_curves,
        static_cast<double>(std::ranges::count_if(batch.queries, is_straight)),
        [&](Device& device) { device.meet_plainly(step); }, on_cpu);
    parallel_for(counts.size(), 256, threads, [&](std::size_t i) {
      if (counts[i] == no_index) step(static_cast<Index>(i));
      results[first + i] = intersections_of(
          curves[first + i], slice<Meet>(meets, {batch.queries[i].meets.first, counts[i]}));
    });
    first += counts.size();
  }
  return results;
}

}  // namespace detail

Eigen::Vector2d point_at(const BezierCurve& curve, double t) {
  detail::validate_curve(curve);
  detail::require_parameter(t);
  return from_vec2(detail::PlaneCurve(detail::control_of(curve), {}).at(t));
}

std::pair<BezierCurve, BezierCurve> split(const BezierCurve& curve, double t) {
  return {trim(curve, 0, t), trim(curve, t, 1)};
}

BezierCurve trim(const BezierCurve& curve, double begin, double end) {
  const std::array ends{point_at(curve, begin), point_at(curve, end)};
  const detail::PlaneCurve stretch = detail::PlaneCurve(detail::control_of(curve), {})
                                         .trimmed(std::min(begin, end), std::max(begin, end));
  BezierCurve result;
  for (const detail::Vec2& point : stretch.control_points())
    result.points.push_back(from_vec2(point));
  if (end < begin) std::ranges::reverse(result.points);
  // So that neighbouring stretches share their end to the last bit.
  result.points.front() = ends[0];
  result.points.back() = ends[1];
  return result;
}

Intersections intersect(const BezierCurve& curve, const Element& figure) {
  Intersections result;
  const Segment* segment = std::get_if<Segment>(&figure);
  const std::size_t row = curve.points.size() - 2;
  if (segment == nullptr || row >= detail::plain_segment_tries.size() ||
      !detail::plain_segment_tries[row](detail::control_of(curve).data(), *segment, result))
    result = detail::intersect_any(curve, figure);
  return result;
}

std::vector<Intersections> intersect(std::span<const BezierCurve> curves,
                                     std::span<const Element> figures,
                                     const BatchOptions& options) {
  return intersect_batch(curves, figures, options, detail::cuda_driver());
}

std::vector<ZoneVisit> zone_visits(const Trajectory& trajectory, const Outline& zone) {
  const detail::PlaneRegion region(zone);
  const Outline border = region.border();
  std::vector<ZoneVisit> visits;
  double begin = 0;
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    BezierCurve curve;
    for (const Eigen::Vector3d& point : piece.control_points)
      curve.points.emplace_back(point.head<2>());
    const bool is_still =
        std::ranges::count(curve.points, curve.points[0]) == std::ssize(curve.points);
    std::vector<std::array<double, 2>> on_border;
    for (const Element& element : border) {
      const Intersections found = intersect(curve, element);
      for (const CurveHit& hit : found.hits) on_border.push_back({hit.t, is_still ? 1 : hit.t});
      on_border.insert(on_border.end(), found.overlaps.begin(), found.overlaps.end());
    }
    std::ranges::sort(on_border);
    double reached = 0;
    const auto add = [&](double from, double to) {
      detail::add_visit(visits, begin + from * piece.duration, begin + to * piece.duration);
    };
    const auto advance = [&](double t) {
      // Two elements that meet at a corner may place one hit a rounding apart.
      const bool is_same_hit = t - reached < 1e-12 && reached > 0;
      if (t > reached &&
          (is_same_hit || region.holds(detail::to_vec2(point_at(curve, (reached + t) / 2)))))
        add(reached, t);
    };
    for (const auto& [from, to] : on_border) {
      advance(from);
      add(from, to);
      reached = std::max(reached, to);
    }
    advance(1);
    begin += piece.duration;
  }
  return visits;
}

}  // namespace clearway
