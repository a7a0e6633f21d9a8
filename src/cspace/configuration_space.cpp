#include "clearway/configuration_space.hpp"

#include <bit>

#include "cspace/space_state.hpp"
#include "math/eigen.hpp"

namespace clearway {
namespace {

using detail::from_eigen;
using detail::Vec3;

using detail::Want;

}  // namespace

ConfigurationSpace::ConfigurationSpace(const Scene& scene, const SpaceOptions& options)
    : space_(std::make_shared<const detail::Space>(scene, options, detail::cuda_driver())) {}

bool ConfigurationSpace::is_free(const Eigen::Vector3d& position) const noexcept {
  return space_->is_free(from_eigen(position));
}

bool ConfigurationSpace::is_free(const Eigen::Vector3d& from,
                                 const Eigen::Vector3d& to) const noexcept {
  return space_->kernels.segment_is_free(space_->view, detail::as_vec3({&from, 1})[0],
                                         detail::as_vec3({&to, 1})[0], 0);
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

std::string_view ConfigurationSpace::obstacle_name(std::int32_t obstacle) const noexcept {
  return obstacle == Contact::out_of_bounds ? "bounds"
                                            : name_at(space_->source.obstacles, obstacle);
}

std::string_view ConfigurationSpace::gripper_part_name(std::int32_t part) const noexcept {
  return name_at(space_->source.gripper, part);
}

Scene ConfigurationSpace::scene() const { return scene_of(space_->source); }
const Bounds& ConfigurationSpace::bounds() const noexcept { return space_->source.settings.bounds; }
double ConfigurationSpace::clearance() const noexcept { return space_->view.layout.clearance; }
double ConfigurationSpace::tolerance() const noexcept { return space_->view.layout.tolerance; }

SpaceStatistics ConfigurationSpace::statistics() const noexcept {
  const detail::SpaceView& view = space_->view;
  const auto leaves = [](const detail::BodyView& body) {
    return body.nodes.empty() ? 0 : body.nodes[0].piece_count;
  };
  std::size_t mixed = 0;
  for (const detail::Index word : view.arrays.occupancies) {
    mixed += std::popcount(word & ~(word >> 1) & detail::low_occupancy_bits);
  }
  std::size_t open_shells = 0;
  std::size_t dropped_points = 0;
  for (const detail::Assembly* assembly :
       {&space_->data.bodies.gripper, &space_->data.bodies.obstacles}) {
    for (const detail::PartRecord& part : assembly->parts) {
      open_shells += part.notes.open_shells;
      dropped_points += part.notes.dropped_points;
    }
  }
  return {
      .gripper_pieces = leaves(view.bodies.moving),
      .obstacle_pieces = leaves(view.bodies.fixed),
      .open_shells = open_shells,
      .cells = view.arrays.cells.size(),
      .voxels = std::size_t{view.layout.grid.row_count()} * view.layout.grid.count.x,
      .mixed_voxels = mixed,
      .cell_bytes = bytes_of(view.arrays) + bytes_of(space_->slices),
      .tree_bytes = bytes_of(view.bodies.moving) + bytes_of(view.bodies.fixed) +
                    bytes_of(view_of(space_->data.gripper_frontier)) +
                    bytes_of(view_of(space_->data.obstacle_frontier)) +
                    (space_->proxy ? sizeof(detail::Proxy) + space_->proxy->targets.bytes() : 0),
      .dropped_points = dropped_points,
      .slices = space_->slices.shape.per_radian > 0 ? space_->slices.shape.count : 0};
}

}  // namespace clearway
