// Whole queries on poses and turning motions: bounds, slices and trees in turn.
#pragma once

#include "collision/turning_sweep.hpp"
#include "cspace/query/queries.hpp"
#include "cspace/query/slice_probe.hpp"
#include "cspace/query/slice_sweep.hpp"

namespace clearway::detail {

/// The positions and the angles of a path, each as a curve of its own. An angle is its x.
class SplitPath {
 public:
  /// From 1 to `max_control_points` points.
  explicit SplitPath(View<Vec4> points) : count_(points.size()) {
    for (std::size_t i = 0; i < count_; ++i) {
      positions_[i] = points[i].position;
      angles_[i] = {points[i].angle, 0, 0};
    }
  }

  View<Vec3> positions() const { return {positions_.data(), count_}; }
  View<Vec3> angles() const { return {angles_.data(), count_}; }
  Vec4 at(double t) const { return {bezier_point(positions(), t), bezier_point(angles(), t).x}; }

 private:
  std::array<Vec3, max_control_points> positions_;
  std::array<Vec3, max_control_points> angles_;
  std::size_t count_;
};

/// `Tests` also has these, which are compiled apart:
///   turned_contact(bodies, root, sweep, turn)  any hit of `visit_turned_contacts`
///   sweep_turning(bodies, root, sweep, span, want)
///   screened_contact(view, sweep, turn, want)
///   screened_sweep(view, sweep, span, want)
///   strand_meets(view, pose, cell)             as `Strands::meet`
///   settle_pose(view, pose, margin, bands, may_be_held)
///   check_on_slices(view, points)              a GridFinding
template <class Tests>
class TurnQuery {
 public:
  /// `margin` adds to the clearance.
  TurnQuery(const TurnView& view, const TurningPath& path, double margin)
      : view_(view),
        layout_(view.space.layout),
        bodies_(view.space.bodies),
        points_(path.points),
        is_on_wrist_(path.swing == nullptr),
        swing_(is_on_wrist_ ? view.wrist : *path.swing),
        stops_(is_on_wrist_ ? view.stops : path.stops),
        radius_(is_on_wrist_ ? view.wrist_radius : view.radius),
        margin_(margin),
        slices_prove_free_(is_on_wrist_ && view.slices_spare(margin)) {}

  Hit run(Want want) const {
    if (points_.empty() || points_.size() > max_control_points || !holds(points_[0]))
      return {0, beyond_bounds};
    if (points_.size() == 1) return pose_hit(points_[0], want);
    if (std::ranges::all_of(points_, [&](const Vec4& point) { return holds(point); }))
      return motion_hit({0, 1}, want, true);
    for (const Vec4& point : points_) {
      if (!is_usable(point.position) || !(std::fabs(point.angle) <= largest_angle))
        return {0, beyond_bounds};
    }
    const SplitPath path(points_);
    const Aabb angles{{stops_.begin, 0, 0}, {stops_.end, 0, 0}};
    const auto exit_of = [](const Aabb& box, View<Vec3> points) {
      return points.size() == 2 ? exit_parameter(box, points[0], points[1])
                                : exit_parameter(box, points);
    };
    const double exit =
        lesser(exit_of(layout_.bounds, path.positions()), exit_of(angles, path.angles()));
    if (exit <= 1 && wants_any(want)) return {0, beyond_bounds};
    const Hit hit = motion_hit({0, lesser(exit, 1.0)}, want, false);
    return hit.blocked() || exit > 1 ? hit : Hit{exit, beyond_bounds};
  }

  /// Of a pose within the bounds and the stops, without the slices' grids.
  Hit probe(const Vec4& pose, Want want) const {
    if (slices_prove_free_ && !view_.slices.cells.empty()) return probe_cells(pose, want);
    const Sweep sweep{pose.position - layout_.centre, Vec3{}, layout_.clearance + margin_,
                      contact_slack(layout_)};
    return probe_trees<Tests>(view_, sweep, swing_.at(pose.angle), want);
  }

  /// Ignores bounds and containment. The contact may lie up to `slack` beyond the reach.
  Hit sweep_surfaces(Interval span, double slack, Want want) const {
    if (points_.size() > 2) return sweep_curve(span, slack, want);
    return Tests::screened_sweep(view_, sweep_along(slack), span, want);
  }

  /// Of a segment, once the slices' cells have found `hit` and these bands.
  Hit settle_bands(const BandList& bands, Hit hit, Want want) const {
    if (const Hit held = containment_at_start(); held.blocked()) return held;
    const TurningSweep sweep = sweep_along(slack_for(want));
    for (const auto& [nodes, span] : bands.entries()) {
      if (span.begin >= hit.t) continue;
      const Hit found =
          Tests::sweep_turning(bodies_, nodes, sweep, {span.begin, lesser(span.end, hit.t)}, want);
      if (found.t < hit.t) hit = found;
      if (decides(hit, want)) break;
    }
    return hit;
  }

 private:
  bool holds(const Vec4& pose) const {
    return pose.angle >= stops_.begin && pose.angle <= stops_.end &&
           layout_.bounds.holds(pose.position);
  }

  /// Of a pose within the bounds and the stops.
  Verdict verdict_at(const Vec4& pose) const {
    const Verdict verdict =
        is_on_wrist_ ? Tests::voxel_of(view_.lookup, pose).verdict() : Verdict::mixed;
    return verdict == Verdict::free && !slices_prove_free_ ? Verdict::mixed : verdict;
  }

  Hit pose_hit(const Vec4& pose, Want want) const {
    const Verdict verdict = verdict_at(pose);
    if (verdict == Verdict::free) return {};
    return verdict == Verdict::blocked && wants_any(want) ? Hit{0, some_obstacle}
                                                          : probe(pose, want);
  }

  Hit probe_cells(const Vec4& pose, Want want) const {
    CellList bands;
    const CellFinding finding = probe_slice<Tests>(view_, pose, want, bands);
    if (finding.is_blocked)
      return finding.last != nullptr ? view_.slices.hit_in(*finding.last, 0)
                                     : Hit{0, some_obstacle};
    if (!finding.leaves_doubt()) return {};
    return Tests::settle_pose(view_, pose, margin_, {bands.data(), finding.band_count},
                              finding.may_be_held);
  }

  /// A path from a free start meets a surface before it is inside a solid.
  Hit containment_at_start() const {
    if (!bodies_.has_solids() || verdict_at(points_[0]) == Verdict::free) return {};
    return containment_hit(bodies_, points_[0].position - layout_.centre,
                           swing_.at(points_[0].angle));
  }

  /// Of a segment within the bounds.
  Hit sweep_cells(Want want) const {
    BandList bands;
    const Hit hit = SliceSweep<Tests>(view_, points_[0], points_[1]).find_core(want, bands, [] {
      return false;
    });
    return hit.blocked() && wants_any(want) ? hit : settle_bands(bands, hit, want);
  }

  double slack_for(Want want) const {
    return want == Want::any_near_contact ? view_.near_slack : contact_slack(layout_);
  }

  TurningSweep sweep_along(double slack) const {
    const Vec4 step = points_.back() - points_[0];
    return {
        {points_[0].position - layout_.centre, step.position, layout_.clearance + margin_, slack},
        swing_,
        points_[0].angle,
        step.angle,
        radius_};
  }

  Hit motion_hit(Interval span, Want want, bool is_within_bounds) const {
    const bool is_in_cells = slices_prove_free_ && is_within_bounds &&
                             !view_.slices.cells.empty() &&
                             std::fabs(points_.back().angle - points_[0].angle) <= full_turn;
    if (is_in_cells && points_.size() == 2) return sweep_cells(want);
    if (is_on_wrist_ && is_within_bounds) {
      const auto [is_blocked, unproved] = Tests::check_on_slices(view_, points_);
      if (is_blocked && wants_any(want)) return {0, some_obstacle};
      if (!is_blocked && slices_prove_free_) span = unproved;
      if (span.empty()) return {};
    }
    if (const Hit held = span.begin == 0 ? containment_at_start() : Hit{}; held.blocked())
      return held;
    if (is_in_cells && curve_keeps_out_of_cells<Tests>(view_, points_)) return {};
    // Most blocked motions end blocked, which is far quicker to find than where they first touch.
    if (wants_any(want) && span.end == 1 && is_within_bounds &&
        pose_hit(points_.back(), want).blocked())
      return {0, some_obstacle};
    return sweep_surfaces(span, slack_for(want), want);
  }

  /// As the walk along a curve without turning. A point of the gripper strays from where the chord
  /// would take it by the position's deviation, plus the angle's times the radius.
  Hit sweep_curve(Interval span, double slack, Want want) const {
    const SplitPath path(points_);
    const double noise = curve_rounding * (magnitude_of(bounding_box(path.positions())) +
                                           magnitude_of(layout_.bounds) +
                                           radius_ * magnitude_of(bounding_box(path.angles())));
    const double straight = slack * (share::chord / share::contact);
    double begin = span.begin;
    double width = 1;
    do {
      const double end = lesser(begin + width, span.end);
      width = end - begin;
      Bezier positions(path.positions(), layout_.centre);
      Bezier angles(path.angles(), Vec3{});
      positions.trim(begin, end);
      angles.trim(begin, end);
      const double deviation = positions.deviation() + radius_ * angles.deviation();
      const bool is_final = deviation <= straight || width < least_stretch;
      const Sweep line{positions.front(), positions.back() - positions.front(),
                       layout_.clearance + margin_ + deviation + noise,
                       slack + (is_final ? 0 : 2 * deviation)};
      const double turn = angles.back().x - angles.front().x;
      Hit hit = Tests::screened_sweep(view_, {line, swing_, angles.front().x, turn, radius_},
                                      {0, 1}, is_final ? want : Want::first_contact);
      if (!hit.blocked()) {
        begin = end;
        width *= 2;
        continue;
      }
      hit.t = begin + hit.t * width;
      if (is_final) return hit;
      begin = hit.t;
      width /= 4;
    } while (begin < span.end);
    return {};
  }

  const TurnView& view_;
  const Layout& layout_;
  const BodyPair& bodies_;
  View<Vec4> points_;
  bool is_on_wrist_;
  const Swing& swing_;
  Interval stops_;
  double radius_;
  double margin_;
  bool slices_prove_free_;
};

}  // namespace clearway::detail
