#pragma once

#include "resources.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// A space's arrays in device memory.
struct ResidentSpace {
  Layout layout;
  BodyArrays<DeviceArray> gripper;
  BodyArrays<DeviceArray> obstacles;
  CellArrays<DeviceArray> arrays{};

  ResidentSpace(const Layout& host_layout, const BodyPair& bodies, StreamHandle stream)
      : layout(host_layout),
        gripper(upload(bodies.gripper, stream)),
        obstacles(upload(bodies.obstacles, stream)) {}

  SpaceView view() const {
    return {layout, view_of(arrays), {view_of(gripper), view_of(obstacles)}};
  }
};

/// `build_cells` on the device. `input` is in host memory.
std::optional<ResidentSpace> build_on_device(BuildInput& input, std::size_t byte_limit,
                                             StreamHandle stream);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
