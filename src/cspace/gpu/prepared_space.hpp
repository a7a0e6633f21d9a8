// What a DeviceWorkspace holds, for a gripper's space or a robot's.
#pragma once

#include "cspace/gpu/gpu_policy.hpp"
#include "parts/body_builder.hpp"

namespace clearway::detail {

struct PreparedSpace {
  std::shared_ptr<const void> space;  ///< It owns what the next three refer to.
  const Source* source;
  const Assembly* obstacles;
  /// Takes `IgnoredParts::moving` to `FrameJob::ignored_moving`. Throws unless a `seen_at` may have
  /// so many numbers.
  std::function<Vector<Index>(View<Index> parts, std::size_t seen_count)> moving_bodies;
  std::unique_ptr<Workspace> workspace{};

  static DeviceWorkspace make(PreparedSpace prepared, GpuPolicy& gpu, std::size_t queries,
                              const std::function<std::unique_ptr<Workspace>(Device&)>& prepare);

  /// It is null if the batch has none. Throws if another space has prepared it.
  template <class AnyBatch>
  static const WorkspaceFor<AnyBatch>* workspace_for(const DeviceBatch& batch, const void* space) {
    if (batch.workspace == nullptr || !batch.workspace->prepared_) return nullptr;
    const PreparedSpace& prepared = *batch.workspace->prepared_;
    if (prepared.space.get() != space)
      throw Error("the batch's workspace was prepared by another space");
    return static_cast<const WorkspaceFor<AnyBatch>*>(prepared.workspace.get());
  }

  /// Throws for a frame that does not fit the space.
  FrameJob job_of(const std::string& image, const DeviceFrame& frame) const;
};

/// Its doubles or its floats. Throws if it has both, or lacks them or its results.
const void* numbers_of(const DeviceBatch& batch, bool has_results);

}  // namespace clearway::detail
