#include "clearway/configuration_space.hpp"

#include <bit>

#include "cspace/queries.hpp"
#include "cspace/space_state.hpp"
#include "geometry/eigen.hpp"
#include "support/parallel.hpp"

namespace clearway {
namespace {

using detail::from_eigen;
using detail::Vec3;
using detail::View;
using detail::Want;

Contact to_contact(const detail::Hit& hit) {
  if (!hit.blocked()) return {};
  if (hit.obstacle >= detail::some_obstacle) return {hit.t, Contact::out_of_bounds, Contact::none};
  return {hit.t, static_cast<std::int32_t>(hit.obstacle),
          static_cast<std::int32_t>(hit.gripper_part)};
}

void check_batch(std::size_t points, std::size_t points_per_query, std::size_t results) {
  if (points_per_query < 1 || points_per_query > max_control_points) {
    throw Error("a query has 1 to " + std::to_string(max_control_points) + " control points, not " +
                std::to_string(points_per_query));
  }
  if (points != points_per_query * results) {
    throw Error("a batch of " + std::to_string(results) + " queries needs " +
                std::to_string(points_per_query * results) + " points, not " +
                std::to_string(points));
  }
}

/// Calls `run(first, count)` on chunks that are worth a thread's while.
template <class Run>
void for_each_chunk(std::size_t queries, std::size_t points_per_query, int threads,
                    const Run& run) {
  const std::size_t chunk = points_per_query == 1 ? 2048 : 256;
  detail::parallel_for((queries + chunk - 1) / chunk, 1, threads, [&](std::size_t i) {
    run(i * chunk, std::min(chunk, queries - i * chunk));
  });
}

std::string_view name_at(const std::vector<std::string>& names, std::int32_t index) {
  const bool known = index >= 0 && static_cast<std::size_t>(index) < names.size();
  return known ? std::string_view(names[index]) : std::string_view();
}

}  // namespace

ConfigurationSpace::ConfigurationSpace(const Scene& scene, const SpaceOptions& options)
    : space_(std::make_shared<const detail::Space>(scene, options)) {}

bool ConfigurationSpace::is_free(const Eigen::Vector3d& position) const noexcept {
  const Vec3 point = from_eigen(position);
  const detail::Verdict verdict = verdict_at(space_->view, point);
  if (verdict == detail::Verdict::mixed) [[unlikely]] {
    return space_->kernels.mixed_is_free(space_->view, point);
  }
  return verdict == detail::Verdict::free;
}

bool ConfigurationSpace::is_free(const Eigen::Vector3d& from,
                                 const Eigen::Vector3d& to) const noexcept {
  return space_->kernels.segment_is_free(space_->view, from_eigen(from), from_eigen(to));
}

bool ConfigurationSpace::is_free(std::span<const Eigen::Vector3d> control_points) const noexcept {
  return !space_->kernels.query(space_->view, detail::as_vec3(control_points), Want::any_contact)
              .blocked();
}

Contact ConfigurationSpace::first_contact(const Eigen::Vector3d& position) const noexcept {
  return first_contact(std::span(&position, 1));
}

Contact ConfigurationSpace::first_contact(const Eigen::Vector3d& from,
                                          const Eigen::Vector3d& to) const noexcept {
  return first_contact(std::array{from, to});
}

Contact ConfigurationSpace::first_contact(
    std::span<const Eigen::Vector3d> control_points) const noexcept {
  return to_contact(
      space_->kernels.query(space_->view, detail::as_vec3(control_points), Want::first_contact));
}

void ConfigurationSpace::are_free(std::span<const Eigen::Vector3d> points,
                                  std::size_t points_per_query,
                                  std::span<std::uint8_t> free) const {
  check_batch(points.size(), points_per_query, free.size());
  const detail::Space& space = *space_;
  for_each_chunk(
      free.size(), points_per_query, space.threads, [&](std::size_t first, std::size_t count) {
        if (points_per_query == 1) {
          space.kernels.positions_are_free(
              space.view, detail::as_vec3(points.subspan(first, count)), &free[first]);
          return;
        }
        for (std::size_t i = first; i < first + count; ++i) {
          const auto query = points.subspan(i * points_per_query, points_per_query);
          free[i] = (points_per_query == 2 ? is_free(query[0], query[1]) : is_free(query)) ? 1 : 0;
        }
      });
}

void ConfigurationSpace::first_contacts(std::span<const Eigen::Vector3d> points,
                                        std::size_t points_per_query,
                                        std::span<Contact> contacts) const {
  check_batch(points.size(), points_per_query, contacts.size());
  for_each_chunk(contacts.size(), points_per_query, space_->threads,
                 [&](std::size_t first, std::size_t count) {
                   for (std::size_t i = first; i < first + count; ++i) {
                     contacts[i] =
                         first_contact(points.subspan(i * points_per_query, points_per_query));
                   }
                 });
}

double ConfigurationSpace::distance(const Eigen::Vector3d& position) const noexcept {
  const detail::SpaceView& view = space_->view;
  const Vec3 point = from_eigen(position) - view.layout.centre;
  if (!is_usable(point) || engulfment_at(view, point).blocked()) return 0;
  const double slack = contact_slack(view.layout);
  // Half of the slack is held back for rounding.
  return std::max(tree_distance(view.bodies, point, slack / 2) - slack / 2, 0.0);
}

std::string_view ConfigurationSpace::obstacle_name(const Contact& contact) const noexcept {
  if (contact.obstacle == Contact::out_of_bounds) return "bounds";
  return name_at(space_->obstacle_names, contact.obstacle);
}

std::string_view ConfigurationSpace::gripper_part_name(const Contact& contact) const noexcept {
  return name_at(space_->gripper_names, contact.gripper_part);
}

const Bounds& ConfigurationSpace::bounds() const noexcept { return space_->bounds; }
double ConfigurationSpace::clearance() const noexcept { return space_->view.layout.clearance; }
double ConfigurationSpace::tolerance() const noexcept { return space_->view.layout.tolerance; }

SpaceStatistics ConfigurationSpace::statistics() const noexcept {
  const detail::SpaceView& view = space_->view;
  const auto leaves = [](const detail::BodyView& body) { return (body.nodes.size() + 1) / 2; };
  std::size_t mixed = 0;
  for (const detail::Index word : view.arrays.verdicts) {
    mixed += std::popcount(word & ~(word >> 1) & 0x55555555U);
  }
  return {.gripper_pieces = leaves(view.bodies.gripper),
          .obstacle_pieces = leaves(view.bodies.obstacles),
          .open_shells = space_->data.bodies.open_shells,
          .cells = view.arrays.cells.size(),
          .voxels = std::size_t{view.layout.grid.row_count()} * view.layout.grid.count.x,
          .mixed_voxels = mixed,
          .cell_bytes = bytes_of(view.arrays),
          .tree_bytes = bytes_of(view.bodies.gripper) + bytes_of(view.bodies.obstacles)};
}

}  // namespace clearway
