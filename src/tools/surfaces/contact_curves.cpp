#include "tools/surfaces/contact_curves.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace clearway::detail {
namespace {

/// The point of a curve about this far ahead, if the curve goes on so far.
using Advance = std::function<std::optional<TrackPoint>(const TrackPoint& from, double length)>;

/// Follows a curve in steps whose splines stay on it.
class Follower {
 public:
  Follower(const SurfacePair& pair, Advance advance) : pair_(pair), advance_(std::move(advance)) {}

  /// Extends the track at its end, until it closes or the curve ends.
  void extend(Track& track) const {
    const double least = pair_.tolerance / 16;
    for (double step = pair_.scale / 64; step > least && !track.is_closed;) {
      require_few_points(track);
      const TrackPoint here = track.points.back();
      const Vec3 way_home = track.points[0].junction.point() - here.junction.point();
      const double home = dot(way_home, here.direction);
      const bool may_close =
          track.points.size() > 4 && home > 0 && home <= 1.3 * step && norm(way_home) <= 1.1 * home;
      if (may_close && add_step(track, track.points[0], home)) {
        track.is_closed = true;
        break;
      }
      double length = may_close ? home / 2 : step;
      std::optional<TrackPoint> next = advance_(here, length);
      if (!next) next = farthest(here, length);
      if (!next || norm(next->junction.point() - here.junction.point()) <= least) break;
      step = add_step(track, *next, length) ? lesser(1.4 * step, pair_.scale / 16) : 0.45 * length;
    }
  }

  Track both_ways(const TrackPoint& seed) const {
    Track track{{seed}};
    extend(track);
    if (track.is_closed) return track;
    track.reverse();
    extend(track);
    return track;
  }

 private:
  /// It searches by bisection. Shortens `length` to it.
  std::optional<TrackPoint> farthest(const TrackPoint& from, double& length) const {
    std::optional<TrackPoint> found;
    double lost = std::exchange(length, 0);
    while (lost - length > pair_.tolerance / 32) {
      const double middle = (length + lost) / 2;
      const std::optional<TrackPoint> next = advance_(from, middle);
      (next ? length : lost) = middle;
      if (next) found = next;
    }
    return found;
  }

  bool add_step(Track& track, TrackPoint end, double length) const {
    const TrackPoint start = track.points.back();
    if (angle_of(start.direction, end.direction) > turn_limit) return false;
    const std::optional<TrackPoint> halfway = advance_(start, length / 2);
    const HermitePiece piece(start.junction.point(), start.direction, end.junction.point(),
                             end.direction);
    if (!halfway || piece.distance_to(halfway->junction.point()) > pair_.tolerance / 2 ||
        angle_of(halfway->direction, start.direction + end.direction) > turn_limit / 2)
      return false;
    track.points.push_back(*halfway);
    track.points.push_back(end);
    return true;
  }

  const SurfacePair& pair_;
  Advance advance_;
};

Junction with_foot(const SurfacePair& pair, Junction junction, int side, Ground ground) {
  junction.set(side, foot_on(pair.surfaces[side], junction.foot(side),
                             junction.samples[1 - side].point, ground));
  return junction;
}

/// An edge of one surface, as a curve beside the other.
struct EdgeCurve {
  const SurfacePair& pair;
  int side;
  int axis;  ///< The parameter that runs along it.

  Vec3 velocity(const Junction& at) const { return at.samples[side].along[axis]; }

  /// By that much of its parameter, on the continuation of its span.
  Junction shifted(Junction at, double change, Ground ground) const {
    at.sites[side].uv[axis] += change;
    at.samples[side] = pair.surfaces[side].sample(at.sites[side]);
    return with_foot(pair, at, 1 - side, ground);
  }

  /// To its point that is nearest to the other surface's, and that one to the nearest again.
  Junction drawn_together(Junction at) const {
    const SurfaceModel& own = pair.surfaces[side];
    for (int step = 0; step < 6; ++step) {
      const double width = own.span_width(at.sites[side], axis);
      const double change = dot(at.samples[1 - side].point - at.samples[side].point, velocity(at)) /
                            greater(squared_norm(velocity(at)), 1e-300);
      at.sites[side].uv[axis] += std::clamp(change, -width, width);
      at.sites[side] = own.locate(at.sites[side].uv);
      at.samples[side] = own.sample(at.sites[side]);
    }
    return with_foot(pair, at, 1 - side, Ground::patch);
  }

  /// Whether the two would stay together a good way to either side, if neither ended.
  bool runs_along_other(const Junction& at) const {
    const double speed = norm(velocity(at));
    if (!(std::fabs(dot(velocity(at), at.samples[1 - side].normal)) < 1e-3 * speed)) return false;
    const double change =
        lesser(pair.reach_at(at) / speed, pair.surfaces[side].span_width(at.sites[side], axis) / 4);
    return std::ranges::all_of(std::array{change, -change}, [&](double way) {
      return shifted(at, way, Ground::span).gap() <= pair.tolerance;
    });
  }

  /// Within the span of `from`, whose end it does not pass.
  std::optional<TrackPoint> advance(const TrackPoint& from, double length) const {
    const Site& site = from.junction.sites[side];
    const double sense = dot(velocity(from.junction), from.direction) > 0 ? 1 : -1;
    const double change = length / norm(velocity(from.junction));
    const double end = pair.surfaces[side].parameter_at(site, axis, sense > 0 ? 1 : 0);
    if (!(change <= sense * (end - site.uv[axis]))) return std::nullopt;
    const Junction next = shifted(from.junction, sense * change, Ground::patch);
    if (!(next.gap() <= pair.tolerance && norm(velocity(next)) > 0)) return std::nullopt;
    return TrackPoint{next, normalized(velocity(next)) * sense};
  }

  /// Span by span, since a crease may lie between two.
  void extend(Track& track) const {
    const SurfaceModel& own = pair.surfaces[side];
    const Follower follower(pair, std::bind_front(&EdgeCurve::advance, this));
    const Index count = own.span_count(axis);
    for (Index spans = 0; spans <= count; ++spans) {
      follower.extend(track);
      if (track.is_closed) return;
      TrackPoint& last = track.points.back();
      const bool rises = dot(velocity(last.junction), last.direction) > 0;
      const Site site = last.junction.sites[side];
      const double rest = own.parameter_at(site, axis, rises ? 1 : 0) - site.uv[axis];
      const Junction end = shifted(last.junction, rest, Ground::patch);
      if (std::fabs(rest) * norm(velocity(end)) > pair.tolerance || end.gap() > pair.tolerance) {
        // The other surface has ended, up to a tolerance ago.
        last.junction = drawn_together(last.junction);
        return;
      }
      last.junction = end;
      if (track.points.size() > 4 &&
          norm(end.point() - track.points[0].junction.point()) <= pair.tolerance) {
        track.is_closed = true;
        return;
      }
      const std::optional<Site> beyond = own.in_next_span(site, axis, rises);
      if (!beyond) return;
      Junction next = end;
      next.set(side, {*beyond, own.sample(*beyond)});
      if (!(next.gap() <= pair.tolerance && norm(velocity(next)) > 0)) return;
      const TrackPoint onward{next, normalized(velocity(next)) * (rises ? 1 : -1)};
      if (!runs_along_other(next) && !advance(onward, pair.reach_at(next))) return;
      track.points.push_back(onward);
    }
  }
};

/// The floor of the valley, across from a point beside it. To either side of the floor, the
/// normals' cross product points along it, and grows with the distance.
std::optional<TrackPoint> valley_floor(const SurfacePair& pair, TrackPoint point, Vec3 target) {
  double width = 1e-4 * pair.scale;
  for (int step = 0; step < 12; ++step) {
    const Junction here = pair.facing(point.junction, target, Ground::continued);
    const Vec3 across = normalized(cross(here.samples[0].normal, point.direction));
    const auto heading_at = [&](double way) {
      return pair.facing(here, here.samples[0].point + across * way, Ground::continued).heading();
    };
    const Vec3 spread = heading_at(width) - heading_at(-width);
    if (!(norm(spread) > 1e-12)) return std::nullopt;
    // Near a cone's apex, the valley is narrower than any fixed width.
    if (norm(spread) > 1e-2) {
      width *= 1e-3 / norm(spread);
      continue;
    }
    const Vec3 way = spread - here.samples[0].normal * dot(spread, here.samples[0].normal);
    point = {here, normalized(way) * (dot(way, point.direction) > 0 ? 1 : -1)};
    const double miss = -2 * width * dot(here.heading(), spread) / squared_norm(spread);
    if (std::fabs(miss) <= pair.tolerance / 64 && std::fabs(dot(point.direction, across)) < 1e-3)
      return point;
    if (!(std::fabs(miss) < pair.scale / 16)) return std::nullopt;
    target = here.samples[0].point + across * miss;
  }
  return std::nullopt;
}

/// Positive where the surfaces pass through each other beside this point of a valley's floor.
double depth_of(const SurfacePair& pair, const TrackPoint& floor) {
  const auto height = [](const Junction& at) {
    return dot(at.samples[0].point - at.samples[1].point, at.samples[1].normal);
  };
  const Junction& at = floor.junction;
  const Vec3 across = cross(at.samples[0].normal, floor.direction) * (1e-3 * pair.scale);
  double rise = -2 * height(at);
  for (const Vec3 way : {across, -across})
    rise += height(pair.facing(at, at.samples[0].point + way, Ground::continued));
  return rise > 0 ? -height(at) : height(at);
}

}  // namespace

std::optional<Junction> find_edge_contact(const SurfacePair& pair, PairEdge edge, Junction guess) {
  const SurfaceModel& own = pair.surfaces[edge.side];
  const Site site = own.on_edge(guess.sites[edge.side], edge.edge);
  guess.set(edge.side, {site, own.sample(site)});
  const EdgeCurve curve{pair, edge.side, 1 - edge.edge.axis};
  for (int round = 0; round < 3; ++round) {
    guess = curve.drawn_together(guess);
    if (guess.gap() <= pair.tolerance) return guess;
  }
  return std::nullopt;
}

std::optional<Track> trace_edge(const SurfacePair& pair, PairEdge edge, const Junction& seed) {
  const EdgeCurve curve{pair, edge.side, 1 - edge.edge.axis};
  if (!curve.runs_along_other(seed)) return std::nullopt;
  Track track{{{seed, normalized(curve.velocity(seed))}}};
  curve.extend(track);
  if (track.is_closed) return track;
  track.reverse();
  curve.extend(track);
  return track;
}

bool is_rim_of_overlap(const SurfacePair& pair, PairEdge edge, const Junction& junction) {
  const SurfaceModel& own = pair.surfaces[edge.side];
  const double pace = norm(junction.samples[edge.side].duals()[edge.edge.axis]);
  Site site = junction.sites[edge.side];
  site.uv[edge.edge.axis] += (edge.edge.is_upper ? -4 : 4) * pair.tolerance * pace;
  Junction inward = junction;
  inward.set(edge.side, {site, own.sample(site)});
  inward = with_foot(pair, inward, 1 - edge.side, Ground::patch);
  return inward.gap() <= pair.tolerance && pair.coincide_around(inward);
}

std::optional<Track> trace_valley(const SurfacePair& pair, const TrackPoint& seed) {
  const auto floor_near = [&](const TrackPoint& from, double length) -> std::optional<TrackPoint> {
    const Vec3 target = from.junction.point() + from.direction * length;
    std::optional<TrackPoint> floor = valley_floor(pair, from, target);
    if (!floor || (length > 0 && norm(floor->junction.point() - target) > length / 4))
      return std::nullopt;
    const double gap = floor->junction.gap();
    if (gap > pair.tolerance ||
        (gap > pair.touching_depth() && depth_of(pair, *floor) > pair.touching_depth()))
      return std::nullopt;
    const Vec3 point = floor->junction.samples[0].point;
    const Junction inside = pair.facing(floor->junction, point, Ground::patch);
    // The floor may run along an edge, just beyond it.
    if (norm(inside.point() - floor->junction.point()) > pair.tolerance / 8) return std::nullopt;
    floor->junction = inside;
    return floor;
  };
  const std::optional<TrackPoint> start = floor_near(seed, 0);
  if (!start) return std::nullopt;
  return Follower(pair, floor_near).both_ways(*start);
}

Track trace_slight_crossing(const SurfacePair& pair, const Junction& seed) {
  const auto crossing = [&](const TrackPoint& from, double length) -> std::optional<TrackPoint> {
    const Vec3 target = from.junction.point() + from.direction * length;
    const std::optional<Junction> next =
        pair.settle(pair.moved_toward(from.junction, target), {from.direction, target});
    if (!next || !(norm(next->point() - target) <= length / 4 + pair.tolerance &&
                   dot(next->heading(), from.junction.heading()) > 0))
      return std::nullopt;
    return TrackPoint{
        *next, normalized(next->heading()) * (dot(next->heading(), from.direction) > 0 ? 1 : -1)};
  };
  return Follower(pair, crossing).both_ways({seed, normalized(seed.heading())});
}

}  // namespace clearway::detail
