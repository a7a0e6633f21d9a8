#include "resident_space.cuh"

#include "body/node_blocks.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

ArrayList arrays_of(BodyPair& bodies) {
  ArrayList list;
  for (BodyView* body : {&bodies.moving, &bodies.fixed})
    BodyView::zip([&](auto& array) { list.emplace_back(array); }, *body);
  list.emplace_back(bodies.allowed);
  return list;
}

ArrayList arrays_without_grid(CellArrays<View>& arrays) {
  return {AnyArray(arrays.cells), AnyArray(arrays.planes), AnyArray(arrays.boxes)};
}

std::shared_ptr<const ResidentSpace> upload_space(const TurnView& host, KeptArrays& kept,
                                                  StreamHandle stream) {
  DeviceView view{host.space, host, host.slices.shape, view_of(host.slices.grids)};
  SpaceView& space = view.space;
  space.bodies.stacks.depth =
      depth_in_blocks(space.bodies.moving) + depth_in_blocks(space.bodies.fixed);
  ArrayList grids{AnyArray(space.arrays.occupancies)};
  SliceGrids<View>::zip([&](auto& array) { grids.emplace_back(array); }, view.slice_grids);

  Arena arena(stream, 0);
  KeptArrays next{kept.bodies.updated(arrays_of(space.bodies), arena),
                  kept.cells.updated(arrays_without_grid(space.arrays), arena),
                  kept.grids.updated(grids, arena)};
  arena.wait();
  kept = std::move(next);
  return std::make_shared<const ResidentSpace>(ResidentSpace{
      view, {kept.bodies.device_memory(), kept.cells.device_memory(), kept.grids.device_memory()}});
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
