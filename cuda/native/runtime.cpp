#include <dlfcn.h>

#include <cstdio>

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

ContextHandle enter_device(int ordinal) {
  ContextHandle former = current_context();
  check(cudaSetDevice(ordinal), "cudaSetDevice");
  return former;
}

ContextHandle enter_device_for_release(int ordinal) noexcept {
  ContextHandle former = current_context();
  report(cudaSetDevice(ordinal), "cudaSetDevice");
  return former;
}

void restore_context(ContextHandle former) noexcept {
  if (context_calls().set != nullptr) context_calls().set(former);
}

void* allocate(Memory memory, std::size_t bytes) {
  void* pointer = nullptr;
  if (memory == Memory::device) {
    check(cudaMalloc(&pointer, bytes), "cudaMalloc");
  } else {
    check(cudaMallocHost(&pointer, bytes), "cudaMallocHost");
  }
  return pointer;
}

void release(Memory memory, void* pointer) noexcept {
  if (memory == Memory::device) {
    report(cudaFree(pointer), "cudaFree");
  } else {
    report(cudaFreeHost(pointer), "cudaFreeHost");
  }
}

void wait_for_device() noexcept { report(cudaDeviceSynchronize(), "cudaDeviceSynchronize"); }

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

void clear(void* pointer, std::size_t bytes, StreamHandle stream) {
  check(cudaMemsetAsync(pointer, 0, bytes, native(stream)), "cudaMemsetAsync");
}

}  // namespace cuda

DeviceDriver cuda_driver() {
  return {cuda::list_devices, [] { return cuda::open_device({}); }};
}

}  // namespace clearway::detail
