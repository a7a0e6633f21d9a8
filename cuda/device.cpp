#include <future>

#include "batch_runner.cuh"
#include "curve_kernels.cuh"
#include "device_build.cuh"
#include "robot_kernels.cuh"
#include "workspace.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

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

  std::unique_ptr<Workspace> prepare(const ResidentSpace& space, std::size_t queries,
                                     const FrameTables& tables) override {
    const DeviceScope scope(ordinal_);
    return std::make_unique<CudaWorkspace<ResidentSpace, Scratch, Batch>>(space, queries, tables,
                                                                          limits_, stream_.get());
  }

  std::shared_ptr<const ResidentRobot> upload(const RobotView& robot) override {
    const DeviceScope scope(ordinal_);
    return upload_robot(robot, kept_robot_, stream_.get());
  }

  void answer_in_host_memory(const ResidentRobot& robot, const RobotBatch& batch) override {
    const DeviceScope scope(ordinal_);
    if (batch.count > 0) run_in_host_memory(robot, batch, limits_, stream_.get());
  }

  void answer_in_device_memory(const ResidentRobot& robot, const RobotBatch& batch,
                               void* stream) override {
    if (batch.count == 0) return;
    const DeviceScope scope(ordinal_);
    RobotScratch scratch;
    const OwnedHandle end = new_event();
    // This ends first, so the scratch goes back to the pool only after the batch.
    const CallersWork work(stream, end.get());
    scratch.reserve(robot, lesser(batch.count, limits_.chunk_queries), limits_, stream);
    scratch.queue(robot, batch, stream);
  }

  std::unique_ptr<Workspace> prepare(const ResidentRobot& robot, std::size_t queries,
                                     const FrameTables& tables) override {
    const DeviceScope scope(ordinal_);
    return std::make_unique<CudaWorkspace<ResidentRobot, RobotScratch, RobotBatch>>(
        robot, queries, tables, limits_, stream_.get());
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
  KeptRobot kept_robot_;
  BatchRunner runner_;
};

}  // namespace

std::unique_ptr<Device> open_device(const DeviceLimits& limits) {
  const DeviceScope scope(current_device());
  return std::make_unique<CudaDevice>(limits);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
