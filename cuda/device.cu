#include <future>

#include "batch_runner.cuh"
#include "curve_kernels.cuh"
#include "device_build.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

class CudaWorkspace final : public Workspace {
 public:
  CudaWorkspace(std::shared_ptr<const ResidentSpace> space, std::size_t queries, Index tree_threads)
      : space_(std::move(space)) {
    constexpr std::size_t most_queries = 1 << 24;
    scratch_.reserve(*space_, lesser(queries, most_queries), tree_threads);
  }

  void queue(const Batch& batch, void* stream) const override {
    const DeviceScope scope(ordinal_);
    scratch_.queue(*space_, batch, stream);
  }

 private:
  int ordinal_ = current_device();
  std::shared_ptr<const ResidentSpace> space_;
  Scratch scratch_;
};

class CudaDevice final : public Device {
 public:
  explicit CudaDevice(const DeviceLimits& limits) : limits_(limits), runner_(limits) {}

  int ordinal() const override { return ordinal_; }

  bool is_capturing(void* stream) const override {
    const DeviceScope scope(ordinal_);
    return CLEARWAY_DEVICE_NAMESPACE::is_capturing(stream);
  }

  void build(CellJob& job) override { build_on_own_thread(job); }
  void build(SliceJob& job) override { build_on_own_thread(job); }

  std::shared_ptr<const ResidentSpace> upload(const TurnView& space) override {
    const DeviceScope scope(ordinal_);
    return uploader_.upload(space, stream_.get());
  }

  void answer_in_host_memory(const ResidentSpace& space, const Batch& batch) override {
    const DeviceScope scope(ordinal_);
    if (batch.count > 0) runner_.run_in_host_memory(space, batch);
  }

  void answer_in_device_memory(const ResidentSpace& space, const Batch& batch,
                               void* stream) override {
    const DeviceScope scope(ordinal_);
    if (batch.count > 0) runner_.run_in_device_memory(space, batch, stream);
  }

  std::unique_ptr<Workspace> prepare(std::shared_ptr<const ResidentSpace> space,
                                     std::size_t queries) override {
    const DeviceScope scope(ordinal_);
    return std::make_unique<CudaWorkspace>(std::move(space), queries, limits_.tree_threads);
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
      build_on_device(job, stream_.get());
    }).get();
  }

  int ordinal_ = current_device();
  DeviceLimits limits_;
  OwnedHandle stream_ = new_stream();
  Uploader uploader_;
  BatchRunner runner_;
};

}  // namespace

std::unique_ptr<Device> open_device(const DeviceLimits& limits) {
  return std::make_unique<CudaDevice>(limits);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
