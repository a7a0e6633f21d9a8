// A path with its corners blended, and its timing.
#pragma once

#include "planners/timing/moving_average.hpp"
#include "planners/timing/speed_profile.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

/// Says how a path's jerk is limited.
enum class Blending {
  /// The acceleration of each blend rises and falls evenly, in two cubics. The path then passes its
  /// waypoints exactly.
  exact,
  /// Each blend and each change of speed has a constant acceleration, and a `MovingAverage`
  /// follows. That is quicker, since the acceleration need not return to 0 between them.
  averaged,
};

/// A blend turns the velocity from one straight's direction to the next one's, at equal speed. A
/// taut path has no room inside its corners, so the straights are moved outward until the blend
/// passes through the waypoint.
template <int N>
class BlendedPath {
 public:
  using Vec = VecN<N>;

  struct Piece : TimedPiece<N> {
    Index straight;  ///< That it is part of, or that its half of a blend adjoins.
    Index blended;   ///< The waypoint whose blend it is, or `no_index`.
  };

  /// The waypoints are two or more, each distinct from the next. It leaves the first at up to
  /// `entry_speed`, which is 0 for an averaged path. The limits outlive it.
  BlendedPath(View<Vec> waypoints, const WorkingLimits<N>& limits, double entry_speed,
              Blending blending)
      : limits_(limits),
        entry_speed_(entry_speed),
        is_averaged_(blending == Blending::averaged),
        last_(size_of(waypoints) - 1) {
    nodes_.reserve(waypoints.size());
    for (const Vec& waypoint : waypoints) nodes_.push_back({waypoint, waypoint});
  }

  /// Keeps a straight on its segment. The blends at its ends then lie wholly beyond it, and a
  /// waypoint between two pinned ones can only be a stop.
  void pin(Index straight) { nodes_[straight].is_pinned = true; }
  bool is_pinned(Index straight) const { return straight < last_ && nodes_[straight].is_pinned; }

  /// For each waypoint, how far its blend reaches along either straight: 0 stops there. Returns the
  /// duration, or infinity if the blends do not fit.
  double set_reaches(const Vector<double>& reaches) {
    for (Index i = 0; i <= last_; ++i) nodes_[i].reach = reaches[i];
    if (!is_averaged_) return time(exact);
    // The window and the speeds say how far the average cuts each corner.
    if (time(rough) == infinity) return infinity;
    window_ = MovingAverage<N>(steady_phases().first, limits_).window();
    return time(exact) + window_;
  }

  /// Where the blends last did not fit, this straight was too short for them.
  Index crowded() const { return crowded_; }

  /// Picks the candidate for one waypoint's reach that gives the least duration nearby.
  double quickest_reach(const Vector<double>& reaches, Index waypoint,
                        std::initializer_list<double> candidates) const {
    // A window of the path, from rest to rest, keeps the cost from growing with its length.
    const Index first = greater(waypoint, 3U) - 3;
    BlendedPath window(*this, first, lesser(waypoint + 3, last_));
    for (Index i = 0; i <= window.last_; ++i)
      window.nodes_[i].reach = i == 0 || i == window.last_ ? 0 : reaches[first + i];
    double best = 0;
    double least = infinity;
    for (const double candidate : candidates) {
      check_interruption();
      window.nodes_[waypoint - first].reach = candidate;
      const double duration = window.time(rough);
      if (duration < least) {
        least = duration;
        best = candidate;
      }
    }
    return best;
  }

  /// The reach beyond which a corner gains no speed.
  double full_speed_reach(Index waypoint) const {
    const Vec& here = nodes_[waypoint].waypoint;
    const Vec before = (here - nodes_[waypoint - 1].waypoint).normalized();
    const Vec beyond = (nodes_[waypoint + 1].waypoint - here).normalized();
    const AxisLimits<N>& limits = limits_.held;
    const double v = 1 / greater(limits.velocity(before), limits.velocity(beyond));
    if (is_averaged_)
      return greater(limits.acceleration(beyond - before) * v * v / 2, 4 * v * limits_.least_phase);
    return std::max({std::sqrt(limits.jerk(beyond - before) * v * v * v),
                     limits.acceleration(beyond - before) * v * v, 4 * v * limits_.least_phase});
  }

  // These two need `set_reaches` to have returned a duration.
  std::array<Vec, 2> straight_ends(Index straight) const {
    return {blend_end(straight), blend_begin(straight + 1)};
  }

  /// It is empty if an averaged path would pass a limit.
  Vector<Piece> pieces() const {
    if (is_averaged_) return averaged_pieces();
    Vector<Piece> pieces;
    pieces.reserve(most_pieces_per_straight * last_);
    for (Index i = 0; i < last_; ++i) {
      check_interruption(i + 1);
      if (nodes_[i].reach > 0) add_blend(i, pieces);
      add_straight(i, pieces);
    }
    return pieces;
  }

 private:
  /// Corners and peak speeds are found by iteration.
  struct Precision {
    int rounds;
    double peak_error;
  };
  static constexpr Precision exact{60, SpeedProfile::fine_error};
  /// Such blends miss their waypoints a little, and serve to compare.
  static constexpr Precision rough{2, 0.02};

  /// Seven phases, and the two halves of a blend.
  static constexpr std::size_t most_pieces_per_straight = 9;

  /// A waypoint, and the straight that follows it.
  struct Node {
    Vec waypoint;
    Vec corner;
    double reach = 0;
    double speed = 0;
    bool is_pinned = false;
    Vec direction = zero_like(waypoint);
    double length = 0;  ///< It is measured between the blends.
    LineLimits limits{};
  };

  BlendedPath(const BlendedPath& whole, Index first, Index last)
      : limits_(whole.limits_),
        entry_speed_(first == 0 ? whole.entry_speed_ : 0),
        is_averaged_(whole.is_averaged_),
        window_(whole.window_),
        last_(last - first),
        nodes_(whole.nodes_.begin() + first, whole.nodes_.begin() + last + 1) {}

  SpeedProfile profile(Index straight) const {
    return {nodes_[straight].limits, limits_.least_phase};
  }

  double time(Precision precision) {
    for (Index i = 1; i < last_; ++i) {
      if (is_pinned(i - 1) && is_pinned(i) && nodes_[i].reach > 0) return infinity;
    }
    place_corners(precision.rounds);
    for (Index i = 0; i < last_; ++i) {
      Node& node = nodes_[i];
      const Vec step = nodes_[i + 1].corner - node.corner;
      const double length = step.norm();
      node.length = length - node.reach - nodes_[i + 1].reach;
      if (!(node.length > 0)) {
        crowded_ = i;
        return infinity;
      }
      node.direction = step * (1 / length);
      node.limits = limits_.held.along(node.direction);
      if (is_averaged_) node.limits.jerk = infinity;
    }
    assign_speeds();
    double duration = 0;
    for (Index i = 0; i < last_; ++i) {
      const Node& node = nodes_[i];
      duration += profile(i)
                      .run(node.speed, nodes_[i + 1].speed, node.length, precision.peak_error)
                      .duration();
      if (node.reach > 0) duration += 2 * node.reach / node.speed;
      if (node.reach == 0 && i > 0) duration += window_;
    }
    return duration;
  }

  /// The middle of a blend lies inside its corner by this share of its reach, times the change of
  /// direction.
  double inset_of(const Node& node) const {
    if (!is_averaged_) return 1.0 / 6;
    const auto [shorter, longer] = std::minmax({node.reach, node.speed * window_ / 2});
    return (longer / 4 + shorter * shorter / (12 * longer)) / node.reach;
  }

  void place_corners(int rounds) {
    for (Node& node : nodes_) node.corner = node.waypoint;
    const auto unit = [](const Vec& v) { return Vec(v * (1 / v.norm())); };
    for (int round = 0; round < rounds; ++round) {
      double moved = 0;
      for (Index i = 1; i < last_; ++i) {
        check_interruption(i);
        Node& node = nodes_[i];
        if (node.reach == 0) continue;
        const Node& before = nodes_[i - 1];
        const Node& beyond = nodes_[i + 1];
        const Vec shift =
            node.is_pinned ? unit(node.waypoint - beyond.waypoint)
            : before.is_pinned
                ? unit(node.waypoint - before.waypoint)
                : (unit(node.corner - before.corner) - unit(beyond.corner - node.corner)) *
                      inset_of(node);
        const Vec corner = node.waypoint + shift * node.reach;
        moved = greater(moved, (corner - node.corner).squaredNorm());
        node.corner = corner;
      }
      if (moved < 1e-22) break;
    }
  }

  void assign_speeds() {
    nodes_[0].speed =
        std::min({entry_speed_, nodes_[0].limits.velocity, nodes_[0].length / limits_.least_phase});
    nodes_[last_].speed = 0;
    for (Index i = 1; i < last_; ++i) {
      // At speed v, a blend has the jerk turn * v^3 / reach^2 and the peak acceleration turn * v^2
      // / reach. That of an averaged one is half as high.
      Node& node = nodes_[i];
      const Node& before = nodes_[i - 1];
      const Vec turn = (node.direction - before.direction).array().abs() + 1e-12;
      const double reach = node.reach;
      node.speed =
          std::min({node.limits.velocity, before.limits.velocity,
                    std::min({reach, before.length, node.length}) / limits_.least_phase,
                    is_averaged_ ? infinity : std::cbrt(reach * reach / limits_.held.jerk(turn)),
                    std::sqrt((is_averaged_ ? 2 : 1) * reach / limits_.held.acceleration(turn))});
    }
    // Lowering one speed can put a neighbour out of reach again: a change that ends at a lower
    // speed takes longer, and may cover more ground.
    for (bool lowered = true; lowered;) {
      lowered = false;
      for (Index i = 0; i < last_; ++i) {
        const bool rises = nodes_[i].speed < nodes_[i + 1].speed;
        const double slow = nodes_[rises ? i : i + 1].speed;
        double& fast = nodes_[rises ? i + 1 : i].speed;
        if (slow == fast || profile(i).fits(slow, fast, nodes_[i].length)) continue;
        fast = profile(i).reachable(slow, fast, nodes_[i].length);
        lowered = true;
      }
    }
  }

  Vec blend_begin(Index waypoint) const {
    const Node& node = nodes_[waypoint];
    if (node.reach == 0 || is_pinned(waypoint - 1)) return node.waypoint;
    return node.corner - nodes_[waypoint - 1].direction * node.reach;
  }

  Vec blend_end(Index waypoint) const {
    const Node& node = nodes_[waypoint];
    if (node.reach == 0 || is_pinned(waypoint)) return node.waypoint;
    return node.corner + node.direction * node.reach;
  }

  void add_blend(Index i, Vector<Piece>& pieces) const {
    const Vec& corner = nodes_[i].corner;
    const Vec a = blend_begin(i);
    const Vec b = blend_end(i);
    const auto toward = [&](const Vec& end, double thirds) {
      return Vec(corner + (end - corner) * (thirds / 3));
    };
    const Vec middle = toward(a, 1) + (toward(b, 1) - toward(a, 1)) / 2;
    const double duration = nodes_[i].reach / nodes_[i].speed;
    pieces.push_back(
        {{duration, {a, toward(a, 2), toward(a, 1), middle}, is_pinned(i - 1) ? i : i - 1},
         i - 1,
         i});
    pieces.push_back(
        {{duration, {middle, toward(b, 1), toward(b, 2), b}, is_pinned(i) ? i - 1 : i}, i, i});
  }

  void add_straight(Index straight, Vector<Piece>& pieces) const {
    const double length = nodes_[straight].length;
    const double first_speed = nodes_[straight].speed;
    const double last_speed = nodes_[straight + 1].speed;
    const SpeedProfile::Run run = profile(straight).run(first_speed, last_speed, length);
    const Vec from = blend_end(straight);
    const Vec to = blend_begin(straight + 1);
    double covered = 0;
    Vec position = from;
    // A phase, from the control points of its speed.
    const auto add_phase = [&](double duration, std::initializer_list<double> speeds) {
      if (duration <= 0) return;
      Piece piece{{duration, {}, straight}, straight, no_index};
      piece.points.reserve(speeds.size() + 1);
      piece.points.push_back(position);
      for (const double speed : speeds) {
        covered += speed * duration / size_of(speeds);
        // Clamped, since rounding must not carry a point past the bounds that an end lies on.
        position = (from + (to - from) * (covered / length))
                       .cwiseMax(from.cwiseMin(to))
                       .cwiseMin(from.cwiseMax(to));
        piece.points.push_back(position);
      }
      pieces.push_back(std::move(piece));
    };
    const auto add_change = [&](const SpeedProfile::Change& change, double begin, double end) {
      if (change.ramp == 0) return;
      const double gain = (end - begin) * change.ramp / (change.ramp + change.hold) / 2;
      add_phase(change.ramp, {begin, begin, begin + gain});
      add_phase(change.hold, {begin + gain, end - gain});
      add_phase(change.ramp, {end - gain, end, end});
    };
    add_change(run.rise, first_speed, run.peak);
    add_phase(run.cruise, {run.peak});
    add_change(run.fall, run.peak, last_speed);
    Vector<Vec>& points = pieces.back().points;
    std::fill(last_speed == 0 ? points.begin() + 1 : points.end() - 1, points.end(), to);
  }

  /// Each phase belongs to a straight, or to the blend before it.
  struct Owner {
    Index straight;
    bool is_blend;
  };

  std::pair<Vector<SteadyPhase<N>>, Vector<Owner>> steady_phases() const {
    Vector<SteadyPhase<N>> phases;
    Vector<Owner> owners;
    phases.reserve(std::size_t{4} * last_);
    for (Index i = 0; i < last_; ++i) {
      const Node& node = nodes_[i];
      const auto add = [&](double duration, const Vec& change, bool is_blend) {
        phases.push_back({duration, duration > 0 ? Vec(change / duration) : change});
        owners.push_back({i, is_blend});
      };
      if (i > 0)
        add(node.reach > 0 ? 2 * node.reach / node.speed : 0,
            (node.direction - nodes_[i - 1].direction) * node.speed, node.reach > 0);
      const double last_speed = nodes_[i + 1].speed;
      const SpeedProfile::Run run = profile(i).run(node.speed, last_speed, node.length);
      for (const auto& [duration, gain] : {std::pair{run.rise.duration(), run.peak - node.speed},
                                           {run.cruise, 0},
                                           {run.fall.duration(), last_speed - run.peak}}) {
        if (duration > 0) add(duration, node.direction * gain, false);
      }
    }
    return {std::move(phases), std::move(owners)};
  }

  Vector<Piece> averaged_pieces() const {
    auto steady = steady_phases();
    const Vector<Owner>& owners = steady.second;
    Vector<Piece> pieces;
    pieces.reserve(2 * owners.size() + 1);
    const auto take = [&](TimedPiece<N> piece, Index first, Index last) {
      const Index straight = piece.segment = owners[(first + last) / 2].straight;
      Index blended = no_index;
      for (Index phase = first; phase <= last; ++phase) {
        if (owners[phase].is_blend && blended != straight) blended = owners[phase].straight;
      }
      pieces.push_back({std::move(piece), straight, blended});
    };
    const MovingAverage<N> average(std::move(steady.first), limits_);
    if (!average.for_each_piece(nodes_[0].waypoint, nodes_[last_].waypoint, take)) return {};
    return pieces;
  }

  const WorkingLimits<N>& limits_;
  double entry_speed_;
  bool is_averaged_;
  double window_ = 0;  ///< The moving average had this one when it was last made.
  Index crowded_ = 0;
  Index last_;
  Vector<Node> nodes_;
};

}  // namespace clearway::detail
