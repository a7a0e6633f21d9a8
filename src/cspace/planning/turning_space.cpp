#include "cspace/planning/turning_space.hpp"

#include "collision/overlaps.hpp"
#include "collision/queries.hpp"
#include "cspace/curve_distance.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

/// Whether all voxels of a slice are blocked in these runs along x, y and z.
bool all_blocked(const Slices& slices, Index slice, const std::array<Range, 3>& runs) {
  const SliceGrids<View> grids = view_of(slices.grids);
  for (Index word = runs[0].first / voxels_per_word; word * voxels_per_word < runs[0].end();
       ++word) {
    const Index bits = bits_of(runs[0], word);
    for (Index z = runs[2].first; z < runs[2].end(); ++z) {
      for (Index y = runs[1].first; y < runs[1].end(); ++y) {
        if ((~slices.shape.word_at(grids, {word * voxels_per_word, y, z}, slice) & bits) != 0)
          return false;
      }
    }
  }
  return true;
}

}  // namespace

TurningSpace::TurningSpace(const ConfigurationSpace& space)
    : whole_(space),
      space_(Space::of(space)),
      bounds_(space_.view.layout.bounds),
      stops_{space.turn().min, space.turn().max} {}

void TurningSpace::limit_tilt(const TiltLimit& tilt, double start_angle) {
  tilt_ = &tilt;
  const Eigen::Vector3d axis = whole_.turn().axis.stableNormalized();
  const Interval angles = tilt.angles_about(
      axis, Eigen::AngleAxisd(start_angle, axis) * Eigen::Quaterniond(orientation()));
  stops_ = {greater(stops_.begin, start_angle + angles.begin),
            lesser(stops_.end, start_angle + angles.end)};
}

double TurningSpace::wrist_radius() const { return space_.turning.wrist_radius; }
double TurningSpace::radius() const { return space_.turning.radius; }
PackedQuaternion TurningSpace::orientation() const {
  return space_.source.settings.orientation.normalized();
}

bool TurningSpace::is_free(const Vec4& pose) const { return space_.is_free(pose); }

bool TurningSpace::is_free(const Vec4& from, const Vec4& to, double margin) const {
  return space_.is_free(from, to, Want::any_contact, margin);
}

bool TurningSpace::is_free(const GripperPose& from, const GripperPose& to, double margin) const {
  if (tilt_ != nullptr && !tilt_->holds(from.orientation, to.orientation)) return false;
  const PathOf motion(space_.turning, std::array{from, to});
  return !space_.turn_kernels.query(space_.turning, motion.path(), Want::any_contact, margin)
              .blocked();
}

bool TurningSpace::is_plainly_free(const Vec4& from, const Vec4& to, double margin) const {
  return space_.is_free(from, to, Want::any_conservative, margin);
}

bool TurningSpace::has_room(const Vec4& pose, double margin) const {
  return is_plainly_free(pose, pose, margin) &&
         is_free(pose, pose, margin + space_.turning.conservative_slack);
}

bool TurningSpace::is_free(View<Eigen::Vector4d> control_points, const Eigen::Vector3d& axis,
                           const PackedQuaternion& orientation, double distance) const {
  if (tilt_ != nullptr) {
    const double first = control_points[0].w();
    const PackedQuaternion turned =
        Eigen::AngleAxisd(first, axis) * Eigen::Quaterniond(orientation);
    const Interval angles = tilt_->angles_about(axis, turned);
    const auto holds = [&](const Eigen::Vector4d& point) {
      return point.w() - first >= angles.begin && point.w() - first <= angles.end;
    };
    if (!tilt_->holds(turned) || !std::ranges::all_of(control_points, holds)) return false;
  }
  std::array<Vec4, max_control_points> points{};
  std::ranges::transform(control_points, points.begin(), from_four);
  const PathOf curve(space_.turning, {points.data(), control_points.size()}, axis, orientation);
  return !space_.hit_of(curve.path(), Want::any_contact).blocked() &&
         (distance == 0 || keeps_distance(space_, curve.path(), distance));
}

bool TurningSpace::slices_block(const PoseBox& box) const {
  // A larger box is left to its parts.
  constexpr double most_voxels = 8192;
  const TurnView& view = space_.turning;
  const SliceShape& shape = view.slices.shape;
  if (view.occupancy_at(box.centre) != Occupancy::blocked) return false;
  const Vec3 low =
      scaled(box.centre.position - box.half.position - bounds_.min, shape.grid.voxels_per_metre);
  const Vec3 high =
      scaled(box.centre.position + box.half.position - bounds_.min, shape.grid.voxels_per_metre);
  const double first_slice = shape.place_of(box.centre.angle - box.half.angle);
  const double last_slice = shape.place_of(box.centre.angle + box.half.angle);
  const Vec3 size = high - low + splat(1);
  if (size.x * size.y * size.z * (last_slice - first_slice + 1) > most_voxels) return false;
  const auto voxels = [&](int axis) {
    const auto first = static_cast<Index>(greater(low[axis], 0.0));
    return Range{first, lesser(static_cast<Index>(high[axis]) + 1, shape.grid.count[axis]) - first};
  };
  const std::array runs{voxels(0), voxels(1), voxels(2)};
  for (auto slice = static_cast<long>(std::floor(first_slice));
       static_cast<double>(slice) <= last_slice; ++slice) {
    const double middle = shape.first_angle + (static_cast<double>(slice) + 0.5) / shape.per_radian;
    if (!all_blocked(view.slices, shape.slice_of(middle), runs)) return false;
  }
  return true;
}

// At any angle of the box, a leaf lies within its displacement of where it is at the middle one. So
// their convex sum blocks the box at all angles if, at the middle one, it blocks the box widened by
// that.
Index TurningSpace::blocker_of(const PoseBox& box) const {
  constexpr int most_pairs = 16;
  const Layout& layout = space_.view.layout;
  if (slices_block(box)) {
    const Hit hit = space_.hit_of({{&box.centre, 1}}, Want::first_contact);
    if (hit.fixed_part < space_.source.obstacles.size()) return hit.fixed_part;
  }
  const Vec3 axis = space_.turning.wrist.axis;
  const Vec3 across{norm_across({1, 0, 0}, axis), norm_across({0, 1, 0}, axis),
                    norm_across({0, 0, 1}, axis)};
  const Transform<> pose{box.centre.position - layout.centre,
                         space_.turning.wrist.at(box.centre.angle)};
  const RotatedSweep centre = resting_at(pose, threshold_of(layout));
  Index blocker = no_index;
  int pairs = 0;
  for_each_touched_pair(space_.view.bodies, centre, [&](NodePair pair, double /*t*/) {
    const NodeSum sum(space_.view.bodies, pair);
    const double displacement =
        lesser(radius_about(sum.moving_item(), axis), wrist_radius()) * box.half.angle;
    Vec3 normal{};
    if (blocks_corners(sum, centre, world_frame(), box.half.position + across * displacement,
                       normal))
      blocker = sum.fixed_part();
    return blocker == no_index && ++pairs < most_pairs;
  });
  if (blocker != no_index || pairs > 0) return blocker;
  // No surface blocks the centre, so a solid holds it. That lasts for as long as no surfaces meet.
  const Hit held = containment_hit(space_.view.bodies, pose);
  const double reach = norm(box.half.position) + wrist_radius() * box.half.angle;
  return held.blocked() &&
                 !sweep_surfaces(space_.turning.bvh, space_.view.bodies,
                                 resting_at(pose, {reach, centre.slack}), {0, 0}, Want::any_contact)
                      .blocked()
             ? held.fixed_part
             : no_index;
}

}  // namespace clearway::detail
