#include "tools/surfaces/branches.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

double sine_at(const TrackPoint& point) { return norm(point.junction.heading()); }

/// Calls `change` with the track each way round.
template <class Change>
void at_both_ends(Track& track, const Change& change) {
  for (int end = 0; end < 2 && !track.is_closed; ++end) {
    change(track);
    track.reverse();
  }
}

TrackPoint outward_end(const Track& track, bool is_last) {
  if (is_last) return track.points.back();
  return {track.points[0].junction, -track.points[0].direction};
}

}  // namespace

bool Branches::passes(const Junction& junction) const {
  return touches_near(junction, pair_.tolerance) ||
         std::ranges::any_of(tracks_, [&](const Track& track) {
           return track.passes(junction.point(), pair_.tolerance);
         });
}

bool Branches::touches_near(const Junction& junction, double reach) const {
  // Between a valley's floor and a point at which the surfaces cross, the gap is at most half the
  // distance times the sine.
  const double sine = greater(norm(junction.heading()), least_crossing_sine);
  reach = greater(reach, 4 * pair_.touching_depth() / sine);
  return std::ranges::any_of(tracks_, [&](const Track& track) {
    return track.is_tangent && track.passes(junction.point(), reach);
  });
}

bool Branches::covers(const TrackPoint& point) const {
  return std::ranges::any_of(tracks_, [&](const Track& track) {
    return track.passes(point.junction.point(), 2 * pair_.tolerance, point.direction);
  });
}

bool Branches::add(Track track) {
  Vector<double> sines;
  for (const TrackPoint& point : track.points) sines.push_back(sine_at(point));
  std::ranges::sort(sines);
  track.is_tangent = track.is_tangent || sines[sines.size() / 2] < least_crossing_sine;
  // Around a point of contact, rounding alone lets the surfaces cross for a short way.
  if (track.is_tangent ? track.length() <= 4 * pair_.tolerance
                       : track.length() * sines.back() <= 1000 * pair_.noise)
    return false;
  if (!track.is_tangent) at_both_ends(track, [&](Track& own) { draw_back_end(own); });
  if (!track.is_closed) cut_overrun(track);

  const auto is_within = [&](const Track& other) {
    return other.length() < track.length() - 4 * pair_.tolerance &&
           std::ranges::all_of(other.points, [&](const TrackPoint& point) {
             return track.passes(point.junction.point(), 2 * pair_.tolerance);
           });
  };
  std::erase_if(tracks_, is_within);
  Vector<bool> is_new;
  for (const TrackPoint& point : track.points) is_new.push_back(!covers(point));
  // The gaps that this leaves beside an earlier track are closed when the two are joined.
  Vector<Track> runs;
  bool is_running = false;
  for (std::size_t i = 0; i + 1 < track.points.size(); ++i) {
    const bool is_shared = !is_new[i] || !is_new[i + 1];
    if (!is_shared && !is_running) runs.push_back({{track.points[i]}, false, track.is_tangent});
    if (!is_shared) runs.back().points.push_back(track.points[i + 1]);
    is_running = !is_shared;
  }
  if (runs.size() == 1 && runs[0].points.size() == track.points.size()) runs[0] = std::move(track);
  append(tracks_, runs);
  return true;
}

/// A loop that stopped at a pole going one way may have passed it going the other.
void Branches::cut_overrun(Track& track) const {
  const std::size_t half = track.points.size() / 2;
  if (half < 8) return;
  const Track head{{track.points.begin(), track.points.begin() + static_cast<long>(half)}};
  const auto is_overrun = [&](const TrackPoint& point) {
    return head.passes(point.junction.point(), pair_.tolerance, point.direction);
  };
  if (head.length() < 64 * pair_.tolerance) return;
  while (track.points.size() > half + 4 && is_overrun(track.points.back())) track.points.pop_back();
}

/// Close to where branches cross, the march's directions are mostly rounding.
void Branches::draw_back_end(Track& track) const {
  const double least = lesser(1e-3, sine_at(std::ranges::max(track.points, {}, sine_at)) / 16);
  if (is_at_edge(track.points.back().junction) && sine_at(track.points.back()) > least) return;
  const TrackPoint end = track.points.back();
  while (track.points.size() > 2 && sine_at(track.points.back()) < least) track.points.pop_back();
  const TrackPoint& last = track.points.back();
  const Vec3 chord = end.junction.point() - last.junction.point();
  if (!(norm(chord) > pair_.tolerance)) return;
  // The last piece is then an arc of a circle.
  const Vec3 along = normalized(chord);
  track.points.push_back({end.junction, along * (2 * dot(along, last.direction)) - last.direction});
}

/// No tracer quite reaches an apex.
void Branches::end_at_pole(Track& track) const {
  const TrackPoint end = track.points.back();
  for (int side = 0; side < 2; ++side) {
    const SurfaceModel& surface = pair_.surfaces[side];
    const std::optional<SurfaceEdge> pole = surface.pole_near(end.junction.sites[side]);
    if (!pole) continue;
    const Site site = surface.on_edge(end.junction.sites[side], *pole);
    const Vec3 apex = surface.sample(site).point;
    const Vec3 way = apex - end.junction.point();
    if (norm(way) > pair_.scale / 256 || dot(way, end.direction) <= 0) continue;
    TrackPoint last{pair_.facing(end.junction, apex, Ground::patch), end.direction};
    last.junction.set(side, {site, surface.sample(site)});
    if (last.junction.gap() > pair_.tolerance || !lies_on_both(end, last)) continue;
    if (norm(way) <= pair_.tolerance) track.points.pop_back();
    track.points.push_back(last);
    return;
  }
}

/// Nor an edge at which the surfaces become tangent.
void Branches::end_at_edge(Track& track) const {
  const TrackPoint end = track.points.back();
  double length = infinity;
  for (int i = 0; i < 4 && !track.is_tangent; ++i) {
    const SurfaceModel& surface = pair_.surfaces[i / 2];
    const double pace = dot(end.junction.samples[i / 2].duals()[i % 2], end.direction);
    const SurfaceEdge edge{i % 2, pace > 0};
    const Site& site = end.junction.sites[i / 2];
    if (!surface.is_closed(i % 2) && !surface.is_pole(edge) && pace != 0)
      length = lesser(length, (surface.on_edge(site, edge).uv[i % 2] - site.uv[i % 2]) / pace);
  }
  if (!(length > pair_.tolerance / 16 && length < pair_.scale / 1024)) return;
  const Vec3 target = end.junction.point() + end.direction * length;
  const TrackPoint last{pair_.facing(end.junction, target, Ground::patch), end.direction};
  if (last.junction.gap() <= pair_.tolerance && lies_on_both(end, last))
    track.points.push_back(last);
}

bool Branches::lies_on_both(const TrackPoint& from, const TrackPoint& to) const {
  const HermitePiece piece(from.junction.point(), from.direction, to.junction.point(),
                           to.direction);
  return std::ranges::all_of(std::array{0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9}, [&](double t) {
    const Vec3 point = piece.at(t);
    const Junction feet = pair_.facing((t < 0.5 ? from : to).junction, point, Ground::patch);
    return greater(norm(feet.samples[0].point - point), norm(feet.samples[1].point - point)) <=
           pair_.tolerance;
  });
}

/// Branches go straight on: through a pole, through a point where they cross, and across a seam of
/// a surface that closes only within the tolerance.
bool Branches::join_nearest_ends() {
  double least = pair_.scale / 4;
  std::optional<std::array<std::size_t, 2>> best;
  for (std::size_t i = 0; i < 2 * tracks_.size(); ++i) {
    for (std::size_t k = 0; k < i && !tracks_[i / 2].is_closed; ++k) {
      if (tracks_[k / 2].is_closed || tracks_[k / 2].is_tangent != tracks_[i / 2].is_tangent ||
          (i / 2 == k / 2 && tracks_[i / 2].points.size() <= 8))
        continue;
      const TrackPoint from = outward_end(tracks_[i / 2], i % 2 == 1);
      TrackPoint to = outward_end(tracks_[k / 2], k % 2 == 1);
      to.direction = -to.direction;
      const Vec3 chord = to.junction.point() - from.junction.point();
      const double turn = angle_of(from.direction, to.direction);
      // Ends that are both near a crossing may lie a little beside each other.
      const double blur = 4 * pair_.tolerance;
      const double cost = greater(norm(chord) - blur, 0.0) + turn * blur;
      if (cost >= least || turn > 0.4) continue;
      if (norm(chord) > blur &&
          !(angle_of(chord, from.direction + to.direction) < turn_limit && lies_on_both(from, to)))
        continue;
      least = cost;
      best = {i, k};
    }
  }
  if (!best) return false;
  const auto [i, k] = *best;
  Track& track = tracks_[i / 2];
  Track& other = tracks_[k / 2];
  if (i % 2 == 0) track.reverse();
  if (k % 2 == 1 && &track != &other) other.reverse();
  const TrackPoint start = other.points[0];
  const auto is_at_start = [&] {
    return norm(track.points.back().junction.point() - start.junction.point()) <=
           4 * pair_.tolerance;
  };
  const Vec3 arriving = track.points.back().direction;
  while (track.points.size() > 1 && is_at_start()) track.points.pop_back();
  track.points.push_back({start.junction, angle_of(arriving, start.direction) > turn_limit
                                              ? arriving
                                              : start.direction});
  track.is_closed = &track == &other;
  if (track.is_closed) return true;
  append(track.points, other.points);
  tracks_.erase(tracks_.begin() + static_cast<long>(k / 2));
  return true;
}

/// Or at a crease of an offset, which tears open there.
bool Branches::is_at_edge(const Junction& junction) const {
  for (int wall = 0; wall < 8; ++wall) {
    const SurfaceModel& surface = pair_.surfaces[wall / 4];
    const int axis = wall / 2 % 2;
    const bool is_upper = wall % 2 == 1;
    Site site = junction.sites[wall / 4];
    site.uv[axis] = surface.parameter_at(site, axis, is_upper ? 1 : 0);
    const Vec3 point = surface.sample(site).point;
    const Vec3 way = point - junction.samples[wall / 4].point;
    if (norm(way) > 16 * pair_.tolerance) continue;
    const std::optional<Site> next = surface.in_next_span(site, axis, is_upper);
    if (!next || norm(surface.sample(*next).point - point) > pair_.tolerance) return true;
  }
  return false;
}

/// A branch ends at an edge, on a branch, or where the surfaces part or begin to overlap.
bool Branches::is_true_end(const Track& track) const {
  const TrackPoint& end = track.points.back();
  const Vec3 point = end.junction.point();
  if (is_at_edge(end.junction)) return true;
  const double reach = greater(16 * pair_.tolerance, 1e-4 * pair_.scale);
  const Junction ahead = pair_.facing(end.junction, point + end.direction * reach, Ground::patch);
  if (track.is_tangent && ahead.gap() > 0.9 * pair_.tolerance) return true;
  return pair_.coincide_around(ahead) ||
         (track.length() > 8 * reach && norm(track.points[0].junction.point() - point) <= reach) ||
         std::ranges::any_of(tracks_, [&](const Track& other) {
           return &other != &track && other.passes(point, reach);
         });
}

Vector<Track> Branches::finish() {
  while (join_nearest_ends()) {
  }
  for (Track& track : tracks_) {
    at_both_ends(track, [&](Track& own) { end_at_pole(own); });
    at_both_ends(track, [&](Track& own) { end_at_edge(own); });
  }
  for (Track& track : tracks_) {
    at_both_ends(track, [&](Track& own) { own.is_finished = own.is_finished && is_true_end(own); });
    const TrackPoint steepest = std::ranges::max(track.points, {}, sine_at);
    if (!track.is_tangent && dot(steepest.junction.heading(), steepest.direction) < 0)
      track.reverse();
  }
  return tracks_;
}

}  // namespace clearway::detail
