// The device memory for the batches and the frames of one space, a gripper's or a robot's.
#pragma once

#include "frame_kernels.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

template <class Resident, class AnyScratch, class AnyBatch>
class CudaWorkspace final : public WorkspaceFor<AnyBatch> {
 public:
  CudaWorkspace(const Resident& space, std::size_t queries, const FrameTables& tables,
                const DeviceLimits& limits, StreamHandle stream) {
    constexpr std::size_t most_queries = 1 << 24;
    memory_->space = space;
    memory_->frames.take_over(memory_->space.view, tables, stream);
    memory_->scratch.reserve(memory_->space, lesser(queries, most_queries), limits, stream);
    // A kernel's first launch loads it, and may wait for the device to give each thread more stack.
    memory_->scratch.load_kernels(memory_->space, stream);
  }
  ~CudaWorkspace() override { drop_what_graphs_kept(); }

  void queue(const AnyBatch& batch, void* stream) const override {
    on_callers_stream(stream, [&] { memory_->scratch.queue(memory_->space, batch, stream); });
  }

  void queue_frame(const FrameJob& job, void* stream) const override {
    on_callers_stream(stream, [&] { memory_->frames.queue(memory_->space.view, job, stream); });
  }

 private:
  struct Memory {
    Resident space;
    FrameMemory frames;
    AnyScratch scratch;
  };

  template <class Launch>
  void on_callers_stream(StreamHandle stream, const Launch& launch_all) const {
    const DeviceScope scope(ordinal_);
    std::optional<CallersWork> work;
    if (is_capturing(stream)) {
      keep_for_graph(stream, memory_);
    } else {
      work.emplace(stream, last_work_.get());
    }
    launch_all();
  }

  int ordinal_ = current_device();
  std::shared_ptr<Memory> memory_ = std::make_shared<Memory>();
  OwnedHandle last_work_ = new_event();
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
