#include <algorithm>

#include "math/eigen.hpp"
#include "tools/surfaces/seam.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

std::string place_text(Vec3 point) {
  const auto brief = [](double value) { return to_text(std::round(value * 1e6) / 1e6 + 0.0); };
  return "(" + brief(point.x) + ", " + brief(point.y) + ", " + brief(point.z) + ")";
}

[[noreturn]] void refuse_radius(double radius, const std::string& cause) {
  throw Error("a radius of " + to_text(radius) + " does not fit: " + cause);
}

double checked_radius(double radius) {
  if (!(radius > 0 && radius < 1e9))
    throw Error("a fillet's radius must be positive, not " + to_text(radius));
  return radius;
}

/// A traced centre curve, by the share of its length.
class Guide {
 public:
  explicit Guide(Track track) : track_(std::move(track)), ends_{0} {
    for (std::size_t i = 0; i + 1 < track_.points.size(); ++i)
      ends_.push_back(ends_.back() + track_.piece(i).length());
  }

  const Track& track() const { return track_; }
  double length() const { return ends_.back(); }

  struct Place {
    std::array<Site, 2> sites;
    Vec3 point;
    Vec3 direction;
  };

  /// From 0 to 1, and round again on a closed curve.
  Place at(double share) const {
    share += start_;
    const double along = length() * (share > 1 ? share - 1 : share);
    auto i = static_cast<std::size_t>(std::upper_bound(ends_.begin() + 1, ends_.end() - 1, along) -
                                      ends_.begin() - 1);
    while (i > 0 && ends_[i + 1] - ends_[i] < 1e-12 * length()) --i;
    const double t = std::clamp((along - ends_[i]) / (ends_[i + 1] - ends_[i]), 0.0, 1.0);
    return {track_.points[t < 0.5 ? i : i + 1].junction.sites, track_.piece(i).at(t),
            normalized(track_.piece(i).velocity_at(t))};
  }

  /// A closed curve then begins at its point that is nearest to `point`.
  void begin_near(Vec3 point) {
    double least = infinity;
    for (std::size_t i = 0; track_.is_closed && i + 1 < ends_.size(); ++i) {
      const HermitePiece piece = track_.piece(i);
      if (piece.distance_to(point) >= least) continue;
      least = piece.distance_to(point);
      start_ = std::lerp(ends_[i], ends_[i + 1], piece.parameter_of(point)) / length();
    }
  }

 private:
  Track track_;
  Vector<double> ends_;
  double start_ = 0;
};

struct RollingBall {
  SurfacePair bases;
  std::array<Guide, 2> guides;  ///< At the first radius and the last.
  std::function<double(double)> radius_at;

  /// The centre and the two contacts.
  static std::array<Vec3, 3> points_of(const FilletSection& section) {
    return {from_eigen(section.center.point), from_eigen(section.on_a), from_eigen(section.on_b)};
  }

  FilletSection section_at(double t) const {
    const double radius = checked_radius(radius_at(t));
    SurfacePair pair = bases;
    for (SurfaceModel& surface : pair.surfaces) surface = surface.moved(radius, false);
    const Guide::Place first = guides[0].at(t);
    const Guide::Place last = guides[1].at(t);
    std::array<Site, 2> sites = (t < 0.5 ? first : last).sites;
    for (int side = 0; side < 2; ++side) {
      // Across spans, the parameters may have wrapped round.
      for (int axis = 0; axis < 2 && first.sites[side].span == last.sites[side].span; ++axis)
        sites[side].uv[axis] = std::lerp(first.sites[side].uv[axis], last.sites[side].uv[axis], t);
    }
    const Anchorage plane{lerp(first.direction, last.direction, t),
                          lerp(first.point, last.point, t)};
    std::optional<Junction> found = pair.settle(pair.at(sites), plane);
    if (!found) found = pair.settle(pair.facing(pair.at(sites), plane.point, Ground::patch), plane);
    // At an end, the spline that the plane comes from may be a tolerance past the edge.
    if (!found && (t < 1e-4 || t > 1 - 1e-4)) found = pair.converge(pair.at(sites), plane);
    if (!found)
      refuse_radius(radius, "the ball loses touch with a surface near " + place_text(plane.point));
    std::array<Vec3, 2> contacts{};
    for (int side = 0; side < 2; ++side) {
      // Where a surface bends more tightly than the ball, its offset has turned over.
      const SurfaceSample base = bases.surfaces[side].sample(found->sites[side]);
      const Site site = bases.surfaces[side].off_pole(found->sites[side], 1e-4);
      const std::array<Vec3, 2> duals = bases.surfaces[side].sample(site).duals();
      const SurfaceSample offset = pair.surfaces[side].sample(site);
      const auto stretch = [&](int row, int column) {
        return dot(duals[row], offset.along[column]);
      };
      if (stretch(0, 0) + stretch(1, 1) < 0 ||
          stretch(0, 0) * stretch(1, 1) < stretch(0, 1) * stretch(1, 0))
        refuse_radius(radius, std::string("the ") + (side == 0 ? "first" : "second") +
                                  " surface bends more tightly at " + place_text(base.point));
      contacts[side] = base.point;
    }
    return {found->to_public(), radius, to_eigen(contacts[0]), to_eigen(contacts[1])};
  }

  /// Unit, of the three curves, by differences within `step` of t on the side that `step` points
  /// to.
  std::array<Vec3, 3> directions_at(double t, double step) const {
    const std::array here{points_of(section_at(t)), points_of(section_at(t + step)),
                          points_of(section_at(t + 2 * step))};
    std::array<Vec3, 3> directions{};
    for (int i = 0; i < 3; ++i) {
      // The parabola through the three by their chords, so that the pace of t does not matter.
      const Vec3 first = here[1][i] - here[0][i];
      const Vec3 second = here[2][i] - here[1][i];
      if (norm(first) <= bases.noise || norm(second) <= bases.noise) continue;
      directions[i] =
          normalized(normalized(first) + (normalized(first) - normalized(second)) *
                                             (norm(first) / (norm(first) + norm(second)))) *
          (step > 0 ? 1 : -1);
    }
    return directions;
  }

  Vec3 surface_point(double t, double across) const {
    const auto [centre, a, b] = points_of(section_at(t));
    const double angle = greater(angle_of(a - centre, b - centre), 1e-9);
    return centre + ((a - centre) * std::sin((1 - across) * angle) +
                     (b - centre) * std::sin(across * angle)) *
                        (1 / std::sin(angle));
  }
};

void add_sections(const RollingBall& ball, double begin, double end, Fillet& fillet) {
  const double step = lesser((end - begin) / 8, 1e-4);
  const FilletSection last = ball.section_at(end);
  const auto from = RollingBall::points_of(fillet.sections.back());
  const auto to = RollingBall::points_of(last);
  const auto leaving = ball.directions_at(begin, step);
  const auto arriving = ball.directions_at(end, -step);
  const auto piece = [&](int i) { return HermitePiece(from[i], leaving[i], to[i], arriving[i]); };
  bool fits = angle_of(leaving[0], arriving[0]) <= 0.05;
  for (const double share : {0.3, 0.5, 0.7}) {
    const auto between =
        fits ? RollingBall::points_of(ball.section_at(std::lerp(begin, end, share))) : from;
    for (int i = 0; i < 3; ++i)
      fits = fits && piece(i).distance_to(between[i]) <= ball.bases.tolerance / 2;
  }
  if (!fits && end - begin > 1e-6) {
    add_sections(ball, begin, (begin + end) / 2, fillet);
    add_sections(ball, (begin + end) / 2, end, fillet);
    return;
  }
  fillet.sections.push_back(last);
  fillet.center.push_back(piece(0).to_public());
  fillet.contact_a.push_back(piece(1).to_public());
  fillet.contact_b.push_back(piece(2).to_public());
}

Fillet fillet_of(const std::shared_ptr<const RollingBall>& ball, bool is_closed) {
  const auto surface = [ball](double t, double across) {
    constexpr double step = 1e-6;
    const double before = greater(t - step, 0.0);
    const double after = lesser(t + step, 1.0);
    return SurfacePoint{
        to_eigen(ball->surface_point(t, across)),
        to_eigen((ball->surface_point(after, across) - ball->surface_point(before, across)) *
                 (1 / (after - before))),
        to_eigen((ball->surface_point(t, across + step) - ball->surface_point(t, across - step)) *
                 (0.5 / step))};
  };
  Fillet fillet{{ball->section_at(0)},
                {},
                {},
                {},
                is_closed,
                ParametricSurface::custom(surface, {Eigen::Vector2d(0, 0), Eigen::Vector2d(1, 1)})};
  const SurfacePoint middle = fillet.surface.at({0.5, 0.5});
  if (middle.du.cross(middle.dv).dot(ball->section_at(0.5).center.point - middle.point) < 0)
    fillet.surface = fillet.surface.flipped();
  constexpr int first_cuts = 8;
  for (int i = 0; i < first_cuts; ++i)
    add_sections(*ball, 1.0 * i / first_cuts, (i + 1.0) / first_cuts, fillet);
  return fillet;
}

TracedSeam trace_centres(const SurfaceModel& a, const SurfaceModel& b, double radius,
                         double tolerance) {
  TracedSeam centres =
      trace_seam(a.moved(checked_radius(radius), false), b.moved(radius, false), tolerance);
  const Seam& rest = centres.rest;
  const auto refuse_parallel = [&](Vec3 place) {
    refuse_radius(radius, "the surfaces are parallel where the ball touches both, as at " +
                              place_text(place));
  };
  if (!rest.overlaps.empty()) refuse_parallel(from_eigen(rest.overlaps[0][0].point));
  for (const Track& track : centres.tracks) {
    if (track.is_tangent) refuse_parallel(track.points[0].junction.point());
    if (!track.is_finished)
      throw Error("the ball's path between " + place_text(track.points[0].junction.point()) +
                  " and " + place_text(track.points.back().junction.point()) +
                  " could not be traced to its ends");
  }
  if (!centres.tracks.empty()) return centres;
  const TracedSeam seam = trace_seam(a, b, tolerance);
  if (seam.tracks.empty())
    refuse_radius(radius,
                  "no ball touches both surfaces on the sides that their normals point to, and "
                  "they do not cross");
  const Vector<TrackPoint>& points = seam.tracks[0].points;
  refuse_radius(radius,
                "no ball touches both surfaces on the sides that their normals point to, along "
                "their seam through " +
                    place_text(points[points.size() / 2].junction.point()));
}

}  // namespace
}  // namespace detail

std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b,
                           const std::function<double(double)>& radius, double tolerance) {
  using namespace detail;
  if (!radius) throw Error("a fillet needs a radius");
  const std::array surfaces{SurfaceModel::of(a), SurfaceModel::of(b)};
  const TracedSeam first = trace_centres(surfaces[0], surfaces[1], radius(0), tolerance);
  const bool ends_alike = radius(1) == radius(0);
  Vector<Track> others = ends_alike
                             ? first.tracks
                             : trace_centres(surfaces[0], surfaces[1], radius(1), tolerance).tracks;
  SurfacePair bases = first.pair;
  bases.surfaces = surfaces;

  std::vector<Fillet> fillets;
  for (const Track& track : first.tracks) {
    const Guide start(track);
    const Vec3 middle = start.at(0.5).point;
    const auto distance_to = [&](const Track& other) {
      double least = infinity;
      for (const TrackPoint& point : other.points)
        least = lesser(least, norm(point.junction.point() - middle));
      return least;
    };
    const auto twin = std::ranges::min_element(others, {}, distance_to);
    if (twin == others.end() || twin->is_closed != track.is_closed)
      refuse_radius(radius(1),
                    "the fillet through " + place_text(middle) + " has no like at that radius");
    Guide end(*twin);
    others.erase(twin);
    if (!ends_alike) end.begin_near(start.at(0).point);
    fillets.push_back(
        fillet_of(std::make_shared<RollingBall>(RollingBall{bases, {start, end}, radius}),
                  track.is_closed && ends_alike));
  }
  if (!others.empty())
    refuse_radius(radius(0), "the fillet through " +
                                 place_text(others[0].points[0].junction.point()) +
                                 " has no like at that radius");
  std::ranges::stable_sort(fillets, std::greater<>(),
                           [](const Fillet& item) { return clearway::length(item.center); });
  return fillets;
}

std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b,
                           double start_radius, double end_radius, double tolerance) {
  return fillet(
      a, b, [=](double t) { return std::lerp(start_radius, end_radius, t); }, tolerance);
}

std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b, double radius,
                           double tolerance) {
  return fillet(a, b, radius, radius, tolerance);
}

}  // namespace clearway
