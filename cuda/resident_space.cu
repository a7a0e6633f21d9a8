#include <algorithm>
#include <cstring>

#include "body/node_blocks.hpp"
#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

void Uploader::Mirror::update(View<std::byte> bytes, StreamHandle stream) {
  // A copy costs some microseconds however small it is, in which about this much crosses the bus.
  constexpr std::size_t page = 16 << 10;
  const auto is_kept = [&](std::size_t first) {
    const std::size_t size = lesser(page, bytes.size() - first);
    return first + size <= host.size() && std::memcmp(&host[first], &bytes[first], size) == 0;
  };
  Vector<std::pair<std::size_t, std::size_t>> changes;
  for (std::size_t first = 0; first < bytes.size(); first += page) {
    if (is_kept(first)) continue;
    if (changes.empty() || changes.back().second != first) changes.emplace_back(first, first);
    changes.back().second = lesser(first + page, bytes.size());
  }
  if (changes.empty() && device) return;

  // The former space may still be in use, so its array stays as it is.
  auto next = std::make_shared<const DeviceArray<std::byte>>(bytes.size());
  if (const std::size_t shared = lesser(bytes.size(), host.size()); shared > 0)
    copy_on_device(next->data(), device->data(), shared, stream);
  for (const auto& [first, end] : changes)
    copy_to_device(next->data() + first, &bytes[first], end - first, stream);
  synchronize(stream);
  host.assign(bytes.begin(), bytes.end());
  device = std::move(next);
}

std::shared_ptr<const ResidentSpace> Uploader::upload(const TurnView& host, StreamHandle stream) {
  auto resident = std::make_shared<ResidentSpace>(
      ResidentSpace{{host.space, host, host.slices.shape, view_of(host.slices.grids)}, {}});
  const auto move_over = [&]<class T>(View<T>& array) {
    if (mirrors_.size() == resident->owners.size()) mirrors_.emplace_back();
    Mirror& mirror = mirrors_[resident->owners.size()];
    mirror.update(std::as_bytes(array), stream);
    resident->owners.push_back(mirror.device);
    array = {reinterpret_cast<const T*>(mirror.device->data()), array.size()};
  };
  SpaceView& space = resident->view.space;
  space.bodies.stacks.depth =
      depth_in_blocks(space.bodies.gripper) + depth_in_blocks(space.bodies.obstacles);
  BodyView::zip(move_over, space.bodies.gripper);
  BodyView::zip(move_over, space.bodies.obstacles);
  CellArrays<View>::zip(move_over, space.arrays);
  SliceGrids<View>::zip(move_over, resident->view.slice_grids);
  return resident;
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
