#include "callers_runtime.hpp"

#include <cuda_runtime_api.h>
#include <dlfcn.h>

namespace clearway::detail::cuda {
namespace {

void require_success(int status, const char* call) {
  if (status != 0) throw Error(std::string(call) + " fails with " + std::to_string(status));
}

/// A program that is linked to the driver does not start without one.
template <class... Arguments>
void call_driver(const char* name, Arguments... arguments) {
  void* driver = dlopen("libcuda.so.1", RTLD_NOW);
  void* function = driver != nullptr ? dlsym(driver, name) : nullptr;
  if (function == nullptr) throw Error(std::string("the driver has no ") + name);
  require_success(reinterpret_cast<int (*)(Arguments...)>(function)(arguments...), name);
}

}  // namespace

void begin_capture(StreamHandle stream) {
  require_success(
      cudaStreamBeginCapture(static_cast<cudaStream_t>(stream), cudaStreamCaptureModeGlobal),
      "cudaStreamBeginCapture");
}

std::function<void()> end_capture(StreamHandle stream) {
  auto* const native = static_cast<cudaStream_t>(stream);
  cudaGraph_t graph = nullptr;
  require_success(cudaStreamEndCapture(native, &graph), "cudaStreamEndCapture");
  cudaGraphExec_t instance = nullptr;
  require_success(cudaGraphInstantiateWithFlags(&instance, graph, 0), "cudaGraphInstantiate");
  require_success(cudaGraphDestroy(graph), "cudaGraphDestroy");
  return [native, own = std::shared_ptr<CUgraphExec_st>(instance, cudaGraphExecDestroy)] {
    require_success(cudaGraphLaunch(own.get(), native), "cudaGraphLaunch");
  };
}

ContextHandle callers_context() {
  ContextHandle context = nullptr;
  call_driver("cuCtxGetCurrent", &context);
  return context;
}

void in_own_context(const std::function<void()>& run) {
  int device = 0;
  ContextHandle context = nullptr;
  call_driver("cuInit", 0U);
  call_driver("cuDeviceGet", &device, 0);
  call_driver("cuCtxCreate_v2", &context, 0U, device);
  run();
  call_driver("cuCtxDestroy_v2", context);
}

std::vector<std::string> take_misuses() { return {}; }

}  // namespace clearway::detail::cuda
