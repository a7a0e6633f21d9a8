// Spaces in device memory.
#pragma once

#include "packed_arrays.cuh"

namespace clearway::detail {

/// What kernels read of a space.
struct DeviceView {
  SpaceView space;
  Turning turning;
  SliceShape slices;
  SliceGrids<View> slice_grids;
};

struct ResidentSpace {
  DeviceView view;
  /// These own the bodies, the cells and the grids, each of which other spaces may share.
  std::array<std::shared_ptr<const void>, 3> owners;
};

namespace CLEARWAY_DEVICE_NAMESPACE {

/// The arrays that a device built or took last. The next space sends only where it differs.
struct KeptArrays {
  PackedArrays bodies;
  PackedArrays cells;
  PackedArrays grids;  ///< The host finishes these, so a build leaves them out.
};

ArrayList arrays_of(BodyPair& bodies);
ArrayList arrays_without_grid(CellArrays<View>& arrays);

std::shared_ptr<const ResidentSpace> upload_space(const TurnView& host, KeptArrays& kept,
                                                  StreamHandle stream);

}  // namespace CLEARWAY_DEVICE_NAMESPACE
}  // namespace clearway::detail
