// The queries of a ConfigurationSpace on poses and on motions that turn.
#include "collision/queries.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"

namespace clearway {

bool detail::is_free_at(const Space& space, const GripperPose& pose) {
  const Layout& layout = space.view.layout;
  const Vec3 position = from_eigen(pose.position);
  return layout.bounds.holds(position) && is_usable(pose.orientation) &&
         !collide(space.turning.bvh, space.view.bodies,
                  Transform<>{position - layout.centre,
                              space.turning.rotation_at(quaternion_of(pose.orientation))},
                  threshold_of(layout), Want::any_contact)
              .blocked();
}

namespace {

using detail::PathOf;

detail::Hit hit_of(const detail::Space& space, std::span<const AxisPose> poses, detail::Want want) {
  return space.hit_of(PathOf(poses).path(), want);
}

detail::Hit hit_of(const detail::Space& space, std::span<const GripperPose> poses,
                   detail::Want want) {
  return space.hit_of(PathOf(space.turning, poses).path(), want);
}

}  // namespace

bool ConfigurationSpace::is_free(const AxisPose& pose) const noexcept {
  return space_->is_free(detail::as_vec4(pose));
}

bool ConfigurationSpace::is_free(const AxisPose& from, const AxisPose& to) const noexcept {
  return space_->is_free(detail::as_vec4(from), detail::as_vec4(to));
}

bool ConfigurationSpace::is_free(std::span<const AxisPose> control_points) const noexcept {
  if (control_points.size() == 1) return is_free(control_points[0]);
  if (control_points.size() == 2) return is_free(control_points[0], control_points[1]);
  return !hit_of(*space_, control_points, detail::Want::any_contact).blocked();
}

bool ConfigurationSpace::is_free(const GripperPose& pose) const noexcept {
  return detail::is_free_at(*space_, pose);
}

bool ConfigurationSpace::is_free(const GripperPose& from, const GripperPose& to) const noexcept {
  return !hit_of(*space_, std::array{from, to}, detail::Want::any_contact).blocked();
}

Contact ConfigurationSpace::first_contact(const AxisPose& pose) const noexcept {
  return first_contact(std::span(&pose, 1));
}

Contact ConfigurationSpace::first_contact(const AxisPose& from, const AxisPose& to) const noexcept {
  return first_contact(std::array{from, to});
}

Contact ConfigurationSpace::first_contact(std::span<const AxisPose> control_points) const noexcept {
  return to_contact(hit_of(*space_, control_points, detail::Want::first_contact));
}

Contact ConfigurationSpace::first_contact(const GripperPose& pose) const noexcept {
  return to_contact(hit_of(*space_, std::span(&pose, 1), detail::Want::first_contact));
}

Contact ConfigurationSpace::first_contact(const GripperPose& from,
                                          const GripperPose& to) const noexcept {
  return to_contact(hit_of(*space_, std::array{from, to}, detail::Want::first_contact));
}

double ConfigurationSpace::distance(const AxisPose& pose, double limit) const noexcept {
  return space_->measure(PathOf({&pose, 1}).path(), limit, false).distance;
}

double ConfigurationSpace::distance(const GripperPose& pose, double limit) const noexcept {
  return space_->measure(PathOf(space_->turning, {&pose, 1}).path(), limit, false).distance;
}

Proximity ConfigurationSpace::nearest(const AxisPose& pose, double limit) const noexcept {
  return space_->measure(PathOf({&pose, 1}).path(), limit, true);
}

Proximity ConfigurationSpace::nearest(const GripperPose& pose, double limit) const noexcept {
  return space_->measure(PathOf(space_->turning, {&pose, 1}).path(), limit, true);
}

const Turn& ConfigurationSpace::turn() const noexcept { return space_->source.settings.turn; }

}  // namespace clearway
