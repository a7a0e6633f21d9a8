#include <future>

#include "batch_runner.cuh"
#include "curve_kernels.cuh"
#include "device_build.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

class CudaWorkspace final : public Workspace {
 public:
  CudaWorkspace(std::shared_ptr<const ResidentSpace> space, std::size_t queries,
                const DeviceLimits& limits, StreamHandle stream) {
    constexpr std::size_t most_queries = 1 << 24;
    memory_->space = std::move(space);
    memory_->scratch.reserve(*memory_->space, lesser(queries, most_queries), limits, stream);
    launch_each_kernel(stream);
  }
  ~CudaWorkspace() override { drop_what_graphs_kept(); }

  void queue(const Batch& batch, void* stream) const override {
    const DeviceScope scope(ordinal_);
    std::optional<CallersWork> work;
    if (is_capturing(stream)) {
      keep_for_graph(stream, memory_);
    } else {
      work.emplace(stream, last_batch_.get());
    }
    memory_->scratch.queue(*memory_->space, batch, stream);
  }

 private:
  struct Memory {
    std::shared_ptr<const ResidentSpace> space;
    Scratch scratch;
  };

  /// A kernel's first launch loads it, and may wait for the device to give each thread more stack.
  void launch_each_kernel(StreamHandle stream) const {
    static constexpr std::array<double, 12> zeros{};
    Arena arena(stream, padded(1));
    const double* numbers = arena.upload<double>(zeros).data();
    std::uint8_t* free = arena.take<std::uint8_t>(1).data();
    for (const auto& [kind, size] : {std::pair{PointKind::position, 1U},
                                     {PointKind::position, 2},
                                     {PointKind::position, 4},
                                     {PointKind::axis_pose, 1},
                                     {PointKind::axis_pose, 2}}) {
      memory_->scratch.queue(*memory_->space, {numbers, 1, size, free, nullptr, kind},
                             arena.stream());
    }
    arena.wait();
  }

  int ordinal_ = current_device();
  std::shared_ptr<Memory> memory_ = std::make_shared<Memory>();
  OwnedHandle last_batch_ = new_event();
};

class CudaDevice final : public Device {
 public:
  explicit CudaDevice(const DeviceLimits& limits) : limits_(limits), runner_(limits) {}

  int ordinal() const override { return ordinal_; }

  bool is_capturing(void* stream) const override {
    const DeviceScope scope(ordinal_);
    return CLEARWAY_DEVICE_NAMESPACE::is_capturing(stream);
  }

  void order(void* first, void* then) const override {
    const DeviceScope scope(ordinal_);
    const OwnedHandle event = new_event();
    record(event.get(), first);
    wait_for(event.get(), then);
  }

  void build(CellJob& job) override { build_on_own_thread(job); }
  void build(SliceJob& job) override { build_on_own_thread(job); }

  std::shared_ptr<const ResidentSpace> upload(const TurnView& space) override {
    const DeviceScope scope(ordinal_);
    return upload_space(space, kept_, stream_.get());
  }

  void answer_in_host_memory(const ResidentSpace& space, const Batch& batch, int threads) override {
    const DeviceScope scope(ordinal_);
    if (batch.count > 0) runner_.run_in_host_memory(space, batch, threads);
  }

  void answer_in_device_memory(const ResidentSpace& space, const Batch& batch,
                               void* stream) override {
    const DeviceScope scope(ordinal_);
    if (batch.count > 0) runner_.run_in_device_memory(space, batch, stream);
  }

  std::unique_ptr<Workspace> prepare(std::shared_ptr<const ResidentSpace> space,
                                     std::size_t queries) override {
    const DeviceScope scope(ordinal_);
    return std::make_unique<CudaWorkspace>(std::move(space), queries, limits_, stream_.get());
  }

  void meet_plainly(const MeetFigures& step) override {
    const DeviceScope scope(ordinal_);
    meet_figures_on_device(step, stream_.get());
  }

 private:
  template <class Job>
  void build_on_own_thread(Job& job) {
    std::async(std::launch::async, [&] {
      const DeviceScope scope(ordinal_);
      build_on_device(job, kept_, stream_.get());
    }).get();
  }

  int ordinal_ = current_device();
  DeviceLimits limits_;
  OwnedHandle stream_ = new_stream();
  KeptArrays kept_;
  BatchRunner runner_;
};

}  // namespace

std::unique_ptr<Device> open_device(const DeviceLimits& limits) {
  const DeviceScope scope(current_device());
  return std::make_unique<CudaDevice>(limits);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
