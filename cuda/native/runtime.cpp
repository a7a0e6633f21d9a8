#include <dlfcn.h>
#include <link.h>

#include <cstdio>
#include <cstring>
#include <map>
#include <mutex>

#include "check.cuh"
#include "runtime.cuh"

namespace clearway::detail {
namespace cuda {
namespace {

constexpr int oldest_architecture = 75;

cudaStream_t native(StreamHandle stream) { return static_cast<cudaStream_t>(stream); }

void report(cudaError_t status, const char* call) noexcept {
  // A space that outlives main finds the runtime gone, and its memory with it.
  if (status == cudaSuccess || status == cudaErrorCudartUnloading) return;
  std::fprintf(stderr, "clearway: %s: %s\n", call, cudaGetErrorString(status));
}

/// cuCtxGetCurrent and cuCtxSetCurrent. The runtime has no call that leaves a thread without a
/// context, and from CUDA 12 on, cudaSetDevice makes one. They are looked up, since a program that
/// is linked to the driver does not start without one.
struct ContextCalls {
  int (*get)(ContextHandle*) = nullptr;
  int (*set)(ContextHandle) = nullptr;

  ContextCalls() noexcept {
    void* driver = dlopen("libcuda.so.1", RTLD_NOW);
    if (driver == nullptr) return;
    get = reinterpret_cast<decltype(get)>(dlsym(driver, "cuCtxGetCurrent"));
    set = reinterpret_cast<decltype(set)>(dlsym(driver, "cuCtxSetCurrent"));
  }
};

const ContextCalls& context_calls() noexcept {
  static const ContextCalls calls;
  return calls;
}

ContextHandle current_context() noexcept {
  ContextHandle context = nullptr;
  // It fails only before the driver is set up or after its end, and then there is no context.
  if (context_calls().get != nullptr) context_calls().get(&context);
  return context;
}

void adopt_context(ContextHandle context) noexcept {
  if (context_calls().set != nullptr) context_calls().set(context);
}

/// No thread has a context before something has loaded the driver.
ContextHandle context_if_loaded() noexcept {
  const auto is_driver = [](dl_phdr_info* library, std::size_t /*size*/, void* /*data*/) {
    return std::strstr(library->dlpi_name, "libcuda.so") != nullptr ? 1 : 0;
  };
  return dl_iterate_phdr(is_driver, nullptr) != 0 ? current_context() : nullptr;
}

/// `on_status` throws or reports.
ThreadState enter(int ordinal, void (*on_status)(cudaError_t, const char*)) {
  ContextHandle context = current_context();
  cudaStreamCaptureMode mode = cudaStreamCaptureModeRelaxed;
  on_status(cudaSetDevice(ordinal), "cudaSetDevice");
  on_status(cudaThreadExchangeStreamCaptureMode(&mode), "cudaThreadExchangeStreamCaptureMode");
  return {context, mode};
}

/// Each device has one, for the life of the process. The device's default pool would share its
/// settings with the caller.
struct MemoryPool {
  /// In bytes. The pool keeps this much that nothing uses, so that the next job need not map it.
  static constexpr std::uint64_t most_idle = 256 << 20;

  explicit MemoryPool(int ordinal) : releases(native(create_stream())) {
    cudaMemPoolProps properties{};
    properties.allocType = cudaMemAllocationTypePinned;
    properties.location.type = cudaMemLocationTypeDevice;
    properties.location.id = ordinal;
    check(cudaMemPoolCreate(&pool, &properties), "cudaMemPoolCreate");
    std::uint64_t threshold = most_idle;
    check(cudaMemPoolSetAttribute(pool, cudaMemPoolAttrReleaseThreshold, &threshold),
          "cudaMemPoolSetAttribute");
  }

  cudaStream_t releases;
  cudaMemPool_t pool = nullptr;
};

struct MemoryPools {
  std::mutex mutex;
  std::map<int, MemoryPool> by_device;
};

MemoryPools& memory_pools() {
  static auto* pools = new MemoryPools();  // A space may outlive the statics.
  return *pools;
}

const MemoryPool& current_pool() {
  const int ordinal = current_device();
  const std::scoped_lock lock(memory_pools().mutex);
  return memory_pools().by_device.try_emplace(ordinal, ordinal).first->second;
}

/// Null before the current device's first allocation, and once the runtime is gone.
const MemoryPool* pool_in_use() noexcept {
  int ordinal = -1;
  report(cudaGetDevice(&ordinal), "cudaGetDevice");
  const std::scoped_lock lock(memory_pools().mutex);
  const auto found = memory_pools().by_device.find(ordinal);
  return found != memory_pools().by_device.end() ? &found->second : nullptr;
}

cudaDeviceProp properties_of(int ordinal) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, ordinal), "cudaGetDeviceProperties");
  return properties;
}

}  // namespace

void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // Or the caller would later take it for one of its own.
  const std::string message = std::string(call) + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation) throw OutOfDeviceMemory(message);
  throw Error(message);
}

DeviceList list_devices() {
  try {
    int count = 0;
    check(cudaGetDeviceCount(&count), "cudaGetDeviceCount");
    const cudaDeviceProp current = properties_of(current_device());
    if (10 * current.major + current.minor < oldest_architecture) {
      return {{}, std::string(current.name) + " is older than compute capability 7.5"};
    }
    int has_pools = 0;
    check(cudaDeviceGetAttribute(&has_pools, cudaDevAttrMemoryPoolsSupported, current_device()),
          "cudaDeviceGetAttribute");
    if (has_pools == 0) return {{}, std::string(current.name) + " has no CUDA memory pools"};
    DeviceList list;
    for (int i = 0; i < count; ++i) list.names.emplace_back(properties_of(i).name);
    return list;
  } catch (const Error& error) {
    return {{}, error.what()};
  }
}

int current_device() {
  int ordinal = 0;
  check(cudaGetDevice(&ordinal), "cudaGetDevice");
  return ordinal;
}

ThreadState enter_device(int ordinal) { return enter(ordinal, check); }

ThreadState enter_device_for_release(int ordinal) noexcept { return enter(ordinal, report); }

void leave_device(ThreadState former) noexcept {
  auto mode = static_cast<cudaStreamCaptureMode>(former.capture_mode);
  report(cudaThreadExchangeStreamCaptureMode(&mode), "cudaThreadExchangeStreamCaptureMode");
  adopt_context(former.context);
}

void* allocate(std::size_t bytes, StreamHandle stream) {
  void* pointer = nullptr;
  check(cudaMallocFromPoolAsync(&pointer, bytes, current_pool().pool, native(stream)),
        "cudaMallocFromPoolAsync");
  return pointer;
}

void release(void* pointer) noexcept {
  if (const MemoryPool* pool = pool_in_use())
    report(cudaFreeAsync(pointer, pool->releases), "cudaFreeAsync");
}

void release_after(StreamHandle stream, EventHandle event) noexcept {
  const MemoryPool* pool = pool_in_use();
  if (pool == nullptr) return;
  report(cudaEventRecord(static_cast<cudaEvent_t>(event), native(stream)), "cudaEventRecord");
  report(cudaStreamWaitEvent(pool->releases, static_cast<cudaEvent_t>(event)),
         "cudaStreamWaitEvent");
}

void mark_as_padding(const void* /*pointer*/, std::size_t /*bytes*/) {}

void* allocate_pinned(std::size_t bytes) {
  void* pointer = nullptr;
  check(cudaHostAlloc(&pointer, bytes, cudaHostAllocPortable), "cudaHostAlloc");
  return pointer;
}

bool is_pinned(const void* pointer) {
  cudaPointerAttributes attributes{};
  check(cudaPointerGetAttributes(&attributes, pointer), "cudaPointerGetAttributes");
  return attributes.type == cudaMemoryTypeHost;
}

bool is_capturing(StreamHandle stream) {
  cudaStreamCaptureStatus status{};
  check(cudaStreamIsCapturing(native(stream), &status), "cudaStreamIsCapturing");
  return status != cudaStreamCaptureStatusNone;
}

void give_to_graph(StreamHandle stream, std::shared_ptr<const void> token) {
  using Token = std::shared_ptr<const void>;
  cudaStreamCaptureStatus status{};
  cudaGraph_t graph = nullptr;
  check(cudaStreamGetCaptureInfo(native(stream), &status, nullptr, &graph),
        "cudaStreamGetCaptureInfo");
  if (status != cudaStreamCaptureStatusActive) throw Error("the stream's capture has failed");
  auto held = std::make_unique<Token>(std::move(token));
  cudaUserObject_t object = nullptr;
  check(cudaUserObjectCreate(
            &object, held.get(), [](void* own) { delete static_cast<Token*>(own); }, 1,
            cudaUserObjectNoDestructorSync),
        "cudaUserObjectCreate");
  static_cast<void>(held.release());
  const cudaError_t retained = cudaGraphRetainUserObject(graph, object);
  report(cudaUserObjectRelease(object), "cudaUserObjectRelease");
  check(retained, "cudaGraphRetainUserObject");
}

StreamHandle create_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
  return stream;
}

void destroy_stream(StreamHandle stream) noexcept {
  report(cudaStreamDestroy(native(stream)), "cudaStreamDestroy");
}
void synchronize(StreamHandle stream) {
  check(cudaStreamSynchronize(native(stream)), "cudaStreamSynchronize");
}
void synchronize_after_failure(StreamHandle stream) noexcept {
  report(cudaStreamSynchronize(native(stream)), "cudaStreamSynchronize");
}

EventHandle create_event() {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "cudaEventCreateWithFlags");
  return event;
}

void destroy_event(EventHandle event) noexcept {
  report(cudaEventDestroy(static_cast<cudaEvent_t>(event)), "cudaEventDestroy");
}

void record(EventHandle event, StreamHandle stream) {
  check(cudaEventRecord(static_cast<cudaEvent_t>(event), native(stream)), "cudaEventRecord");
}

void wait_for(EventHandle event, StreamHandle stream) {
  check(cudaStreamWaitEvent(native(stream), static_cast<cudaEvent_t>(event)),
        "cudaStreamWaitEvent");
}

void copy_to_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, native(stream)),
        "cudaMemcpyAsync");
}

void copy_to_host(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, native(stream)),
        "cudaMemcpyAsync");
}

void copy_on_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, native(stream)),
        "cudaMemcpyAsync");
}

}  // namespace cuda

DeviceDriver cuda_driver() {
  return {.list = cuda::list_devices,
          .open = [] { return cuda::open_device({}); },
          .context = cuda::context_if_loaded,
          .adopt_context = cuda::adopt_context};
}

}  // namespace clearway::detail
