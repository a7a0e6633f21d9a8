// The queries of a ConfigurationSpace on poses and on motions that turn.
#include "cspace/query/cell_query.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "util/parallel.hpp"

namespace clearway {
namespace {

using detail::PathOf;

detail::Hit hit_of(const detail::Space& space, std::span<const AxisPose> poses, detail::Want want) {
  return space.hit_of(PathOf(poses).path(), want);
}

detail::Hit hit_of(const detail::Space& space, std::span<const GripperPose> poses,
                   detail::Want want) {
  return space.hit_of(PathOf(space.turning, poses).path(), want);
}

template <class Pose, class Result, class Answer>
void answer_each(const detail::Space& space, std::span<const Pose> poses, std::size_t per_query,
                 std::span<Result> results, const Answer& answer) {
  const std::size_t most = std::is_same_v<Pose, AxisPose> ? max_control_points : 2;
  if (per_query < 1 || per_query > most)
    throw Error("a query has 1 to " + std::to_string(most) + " poses, not " +
                std::to_string(per_query));
  if (poses.size() != per_query * results.size())
    throw Error("a batch of " + std::to_string(results.size()) + " queries needs " +
                std::to_string(per_query * results.size()) + " poses, not " +
                std::to_string(poses.size()));
  detail::parallel_for(results.size(), 256, space.threads, [&](std::size_t i) {
    results[i] = answer(poses.subspan(i * per_query, per_query));
  });
}

}  // namespace

bool ConfigurationSpace::is_free(const AxisPose& pose) const noexcept {
  return space_->is_free(detail::from_eigen(pose));
}

bool ConfigurationSpace::is_free(const AxisPose& from, const AxisPose& to) const noexcept {
  const std::array ends{detail::from_eigen(from), detail::from_eigen(to)};
  return !space_->hit_of({ends}, detail::Want::any_contact).blocked();
}

bool ConfigurationSpace::is_free(std::span<const AxisPose> control_points) const noexcept {
  return control_points.size() == 1
             ? is_free(control_points[0])
             : !hit_of(*space_, control_points, detail::Want::any_contact).blocked();
}

bool ConfigurationSpace::is_free(const GripperPose& pose) const noexcept {
  const detail::Layout& layout = space_->view.layout;
  const detail::Vec3 position = detail::from_eigen(pose.position);
  return layout.bounds.holds(position) && detail::is_usable(pose.orientation) &&
         space_->turn_kernels.is_free_at(
             space_->view.bodies,
             {position - layout.centre, {}, layout.clearance, contact_slack(layout)},
             stored_rotation(space_->turning, pose.orientation));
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

template <class Pose>
void ConfigurationSpace::poses_are_free(std::span<const Pose> poses, std::size_t poses_per_query,
                                        std::span<std::uint8_t> free) const {
  answer_each(*space_, poses, poses_per_query, free, [&](std::span<const Pose> query) {
    const bool is_clear = query.size() == 1
                              ? is_free(query[0])
                              : !hit_of(*space_, query, detail::Want::any_contact).blocked();
    return static_cast<std::uint8_t>(is_clear);
  });
}

template <class Pose>
void ConfigurationSpace::first_contacts_of_poses(std::span<const Pose> poses,
                                                 std::size_t poses_per_query,
                                                 std::span<Contact> contacts) const {
  answer_each(*space_, poses, poses_per_query, contacts, [&](std::span<const Pose> query) {
    return to_contact(hit_of(*space_, query, detail::Want::first_contact));
  });
}

template void ConfigurationSpace::poses_are_free(std::span<const AxisPose>, std::size_t,
                                                 std::span<std::uint8_t>) const;
template void ConfigurationSpace::poses_are_free(std::span<const GripperPose>, std::size_t,
                                                 std::span<std::uint8_t>) const;
template void ConfigurationSpace::first_contacts_of_poses(std::span<const AxisPose>, std::size_t,
                                                          std::span<Contact>) const;
template void ConfigurationSpace::first_contacts_of_poses(std::span<const GripperPose>, std::size_t,
                                                          std::span<Contact>) const;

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
