// Spaces in device memory.
#pragma once

#include "resources.cuh"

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
  std::vector<std::shared_ptr<const void>>
      owners;  ///< Of the arrays, which other spaces may share.
};

namespace CLEARWAY_DEVICE_NAMESPACE {

/// Uploads one space after another. It keeps the last one on both sides, to send only the pages in
/// which the next one differs.
class Uploader {
 public:
  std::shared_ptr<const ResidentSpace> upload(const TurnView& host, StreamHandle stream);

 private:
  struct Mirror {
    Vector<std::byte> host;
    std::shared_ptr<const DeviceArray<std::byte>> device;

    void update(View<std::byte> bytes, StreamHandle stream);
  };

  Vector<Mirror> mirrors_;
};

}  // namespace CLEARWAY_DEVICE_NAMESPACE
}  // namespace clearway::detail
