#include "tools/surfaces/march.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// One step may cross this share of a span.
constexpr double span_share_limit = 0.2;

class Marcher {
 public:
  Marcher(const SurfacePair& pair, const Junction& seed, double sense)
      : pair_(pair), sense_(sense), step_(pair.scale / 64) {
    track_.points.push_back(point_at(seed, sense));
  }

  Track run() {
    for (int idle = 0; idle < 6 && !track_.is_closed;) {
      require_few_points(track_);
      step_ = lesser(step_, step_within_spans());
      const std::size_t before = track_.points.size();
      const Outcome outcome = try_step();
      if (outcome == Outcome::ended) return track_;
      if (outcome == Outcome::crossed) idle = track_.points.size() > before + 1 ? 0 : idle + 1;
      if (outcome == Outcome::moved) idle = 0;
      if (outcome != Outcome::failed || try_leap()) continue;
      // Any nearer to where branches cross, rounding would turn it onto the other one.
      step_ /= 2;
      if (step_ * norm(here().junction.heading()) < 100 * pair_.noise) break;
    }
    return track_;
  }

 private:
  enum class Outcome { moved, crossed, ended, failed };

  /// One of the eight sides of the two spans.
  struct Wall {
    int side;
    int axis;
    bool is_upper;
  };

  static TrackPoint point_at(const Junction& junction, double sense) {
    return {junction, normalized(junction.heading()) * sense};
  }
  const TrackPoint& here() const { return track_.points.back(); }

  /// The result is a share of the span.
  double beyond(const Junction& junction, Wall wall) const {
    const double share =
        pair_.surfaces[wall.side].within_span(junction.sites[wall.side], wall.axis);
    return wall.is_upper ? share - 1 : -share;
  }
  /// How fast it nears the wall, for each unit of length.
  double pace_toward(const TrackPoint& point, Wall wall) const {
    const double pace =
        dot(point.junction.samples[wall.side].duals()[wall.axis], point.direction) /
        pair_.surfaces[wall.side].span_width(point.junction.sites[wall.side], wall.axis);
    return wall.is_upper ? pace : -pace;
  }

  double step_within_spans() const {
    double pace = 0;
    for (int i = 0; i < 4; ++i)
      pace = greater(pace, std::fabs(pace_toward(here(), {i / 2, i % 2, true})));
    return span_share_limit / pace;
  }

  std::optional<Junction> reach(double length) const {
    const Vec3 target = here().junction.point() + here().direction * length;
    const std::optional<Junction> found =
        pair_.converge(pair_.moved_toward(here().junction, target), {here().direction, target});
    const bool is_near = found && norm(found->point() - target) <=
                                      turn_limit * std::fabs(length) + 100 * pair_.noise;
    return is_near && norm(found->heading()) > least_crossing_sine / 4 ? found : std::nullopt;
  }

  /// The first that a straight line in the parameters would pass.
  std::optional<Wall> wall_before(const Junction& next) const {
    std::optional<Wall> first;
    double soonest = infinity;
    for (int i = 0; i < 8; ++i) {
      const Wall wall{i / 4, i / 2 % 2, i % 2 == 1};
      const double start = lesser(beyond(here().junction, wall), 0.0);
      const double end = beyond(next, wall);
      if (end <= span_slack || -start / (end - start) >= soonest) continue;
      soonest = -start / (end - start);
      first = wall;
    }
    return first;
  }

  /// By the secant method on the step's length, which also works where the seam grazes the wall.
  std::optional<Junction> reach_wall(Wall wall, const Junction& past) const {
    std::array lengths{0.0, dot(past.point() - here().junction.point(), here().direction)};
    std::array values{beyond(here().junction, wall), beyond(past, wall)};
    for (int round = 0; round < 40; ++round) {
      const double length = std::clamp(
          (lengths[0] * values[1] - lengths[1] * values[0]) / (values[1] - values[0]), 0.0, step_);
      const std::optional<Junction> found = reach(length);
      if (!found || std::fabs(beyond(*found, wall)) <= span_slack / 16) return found;
      lengths = {lengths[1], length};
      values = {values[1], beyond(*found, wall)};
    }
    return std::nullopt;
  }

  Outcome try_step() {
    std::optional<Junction> next = reach(step_);
    std::optional<Wall> wall;
    for (int round = 0; next && round < 4; ++round) {
      const std::optional<Wall> sooner = wall_before(*next);
      if (!sooner) break;
      wall = sooner;
      if (beyond(here().junction, *wall) < -span_slack) {
        next = reach_wall(*wall, *next);
      } else {
        // It may dip into the span before it leaves by the wall that it stands at.
        return pace_toward(here(), *wall) * step_ < -16 * span_slack ? Outcome::failed
                                                                     : cross_wall(*wall);
      }
    }
    if (!next || wall_before(*next) || !accept(*next, !wall)) return Outcome::failed;
    return wall && !track_.is_closed ? cross_wall(*wall) : Outcome::moved;
  }

  /// Where branches cross, no point can be found, and a wall may lie just there. So this jumps to
  /// as far beyond as it now stands before.
  bool try_leap() {
    const TrackPoint start = here();
    const double sine = norm(start.junction.heading());
    const std::optional<Junction> behind =
        sine < 0.1 ? reach(-lesser(step_, sine * pair_.scale) / 8) : std::nullopt;
    if (!behind || !(norm(behind->heading()) > sine)) return false;
    const double length = 2 * sine * norm(behind->point() - start.junction.point()) /
                          (norm(behind->heading()) - sine);
    if (length > 4 * step_) return false;
    const Vec3 target = start.junction.point() + start.direction * length;
    const std::optional<Junction> next =
        pair_.settle(pair_.moved_toward(start.junction, target), {start.direction, target});
    if (!next || !(dot(next->heading(), start.junction.heading()) < 0)) return false;
    const TrackPoint end = point_at(*next, -sense_);
    const HermitePiece piece(start.junction.point(), start.direction, next->point(), end.direction);
    const auto is_on_both = [&](double t) {
      Junction foot = t < 0.5 ? start.junction : *next;
      for (int step = 0; step < 3; ++step) foot = pair_.moved_toward(foot, piece.at(t));
      return greater(norm(foot.samples[0].point - piece.at(t)),
                     norm(foot.samples[1].point - piece.at(t))) <= pair_.tolerance / 16;
    };
    if (angle_of(start.direction, end.direction) > turn_limit / 4 ||
        !std::ranges::all_of(std::array{0.25, 0.49, 0.51, 0.75}, is_on_both))
      return false;
    sense_ = -sense_;
    add(end);
    return true;
  }

  /// Adds the point and the one halfway, if the spline to it stays on the seam.
  bool accept(const Junction& next, bool sets_step) {
    const TrackPoint start = here();
    const double sense = dot(next.heading(), start.direction) > 0 ? 1 : -1;
    const TrackPoint end = point_at(next, sense);
    const double turn = angle_of(start.direction, end.direction);
    const HermitePiece piece(start.junction.point(), start.direction, next.point(), end.direction);
    if (turn > turn_limit) return false;
    const Vec3 middle = piece.at(0.5);
    const Vec3 along = normalized(start.direction + end.direction);
    std::optional<Junction> halfway =
        pair_.converge(pair_.moved_toward(start.junction, middle), {along, middle});
    if (!halfway || wall_before(*halfway)) return false;
    // The halves that are kept stray a sixteenth as far. A seam that turns its sense has passed a
    // point where branches cross, or else has jumped to another branch, which this shows.
    const double error = norm(halfway->point() - middle);
    if (error > pair_.tolerance * (sense == sense_ ? 2 : 0.1)) return false;
    const bool has_heading = norm(halfway->heading()) > 1e-3 * norm(next.heading());
    const TrackPoint between{
        *halfway, has_heading
                      ? point_at(*halfway, dot(halfway->heading(), along) > 0 ? 1 : -1).direction
                      : normalized(piece.velocity_at(0.5))};
    if (angle_of(between.direction, along) > turn_limit / 2) return false;

    sense_ = sense;
    if (sets_step)
      step_ *=
          std::clamp(0.8 * lesser(turn_limit / greater(turn, 1e-9),
                                  std::pow(2 * pair_.tolerance / greater(error, 1e-300), 0.25)),
                     0.5, 2.0);
    for (const TrackPoint& point : {between, end}) {
      if (!track_.is_closed) add(point);
    }
    return true;
  }

  void add(const TrackPoint& point) {
    const TrackPoint first = track_.points[0];
    const Vec3 home = first.junction.point();
    const bool passes_home =
        has_left_ && dot(home - here().junction.point(), here().direction) >= -pair_.noise &&
        dot(point.junction.point() - home, point.direction) >= -100 * pair_.noise;
    track_.points.push_back(point);
    has_left_ =
        has_left_ || dot(point.junction.point() - home, point.direction) < -100 * pair_.noise;
    if (!passes_home || track_.piece(track_.points.size() - 2).distance_to(home) > pair_.tolerance)
      return;
    // At a crease it comes home from another direction than it left in.
    if (dot(first.direction, point.direction) < std::cos(turn_limit) &&
        norm(point.junction.point() - home) > pair_.tolerance)
      return;
    track_.is_closed = true;
    if (norm(point.junction.point() - home) > 100 * pair_.noise) track_.points.back() = first;
  }

  Outcome cross_wall(Wall wall) {
    std::array<Site, 2> sites = here().junction.sites;
    const std::optional<Site> site =
        pair_.surfaces[wall.side].in_next_span(sites[wall.side], wall.axis, wall.is_upper);
    if (!site) return Outcome::ended;
    sites[wall.side] = *site;
    // An offset tears open at a crease.
    const Junction next = pair_.at(sites);
    if (next.gap() > pair_.tolerance || !(norm(next.heading()) > least_crossing_sine / 4))
      return Outcome::ended;
    const TrackPoint onward = point_at(next, sense_);
    if (norm(next.heading()) < 1e-3 && angle_of(onward.direction, here().direction) > turn_limit)
      return Outcome::ended;
    track_.points.push_back(onward);
    return Outcome::crossed;
  }

  const SurfacePair& pair_;
  double sense_;  ///< +1 along the cross product of the normals, or -1.
  double step_;
  Track track_;
  bool has_left_ = false;  ///< It has turned back toward its first point.
};

}  // namespace

Track march(const SurfacePair& pair, const Junction& seed) {
  Track ahead = Marcher(pair, seed, 1).run();
  if (ahead.is_closed) return ahead;
  Track track = Marcher(pair, seed, -1).run();
  track.reverse();
  if (!track.is_closed)
    track.points.insert(track.points.end(), ahead.points.begin() + 1, ahead.points.end());
  return track;
}

}  // namespace clearway::detail
