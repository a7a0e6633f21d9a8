// Kernel launches and the intrinsics of lanes, on a real device.
#pragma once

#include <cuda_runtime.h>

#include <cstring>

#include "check.cuh"
#include "runtime.cuh"

namespace clearway::detail::cuda {

/// The calling thread's number within its kernel.
__device__ inline Index thread_number() { return blockIdx.x * threads_per_block + threadIdx.x; }

/// Adds one, and returns the former value. The compiler merges a warp's adds into one.
__device__ inline Index take_ticket(Index* counter) { return atomicAdd(counter, 1); }

/// How a thread changes words that others change too.
struct AtomicWrites {
  __device__ static void add(std::uint64_t* word, std::uint64_t bits) {
    atomicOr(reinterpret_cast<unsigned long long*>(word), bits);
  }
  __device__ static void lower(std::int32_t* word, std::int32_t value) { atomicMin(word, value); }
  __device__ static void lower(std::uint64_t* word, std::uint64_t value) {
    atomicMin(reinterpret_cast<unsigned long long*>(word), value);
  }
};

inline constexpr Index all_lanes = ~0U;

/// A value that differs from lane to lane of a warp.
template <class T>
class PerLane {
 public:
  /// The calling lane's own. It passes its number.
  __device__ T& operator[](Index /*lane*/) { return own_; }
  __device__ const T& operator[](Index /*lane*/) const { return own_; }

  /// That of any lane. All lanes call this together, and each may name another.
  __device__ T of(Index lane) const {
    std::array<Index, sizeof(T) / sizeof(Index)> words;
    static_assert(sizeof(words) == sizeof(T));
    std::memcpy(&words, &own_, sizeof(T));
#pragma unroll
    for (Index& word : words) word = __shfl_sync(all_lanes, word, lane);
    T value;
    std::memcpy(&value, &words, sizeof(T));
    return value;
  }

 private:
  T own_{};
};

/// The 32 lanes of a warp all run the same code on the same values. They differ only within the
/// functions that these take, which get the lane's number.
struct Warp {
  /// The warp's number within its kernel.
  __device__ static Index number() { return thread_number() / warp_width; }

  template <class Act>
  __device__ static void for_each_lane(const Act& act) {
    act(lane());
  }

  /// A bit for each lane that passes.
  template <class Test>
  __device__ static Index ballot(const Test& test) {
    return __ballot_sync(all_lanes, test(lane()));
  }

  /// No value is NaN.
  __device__ static float least(const PerLane<float>& values) {
#if __CUDA_ARCH__ >= 800
    // With the magnitudes of negative floats reversed, their bits are in the order of integers.
    const auto ordered = [](int bits) { return bits ^ (bits >> 31 & 0x7FFFFFFF); };
    return __int_as_float(
        ordered(__reduce_min_sync(all_lanes, ordered(__float_as_int(values[lane()])))));
#else
    return least_among<warp_width>(values)[lane()];
#endif
  }

  /// Gives each run of `Count` lanes the least of its values, none of which is NaN.
  template <Index Count, class Real>
  __device__ static PerLane<Real> least_among(PerLane<Real> values) {
    Real& own = values[lane()];
#pragma unroll
    for (Index distance = Count / 2; distance > 0; distance /= 2)
      own = lesser(own, __shfl_xor_sync(all_lanes, own, distance));
    return values;
  }

  /// One for the whole warp.
  __device__ static Index take_ticket(Index* counter) {
    return __shfl_sync(all_lanes, lane() == 0 ? atomicAdd(counter, 1) : 0, 0);
  }

  template <class Act>
  __device__ static void once(const Act& act) {
    if (lane() == 0) act();
  }

  /// What any lane reads or writes before this comes before what any lane does after it.
  __device__ static void synchronize() { __syncwarp(); }

 private:
  __device__ static Index lane() { return threadIdx.x % warp_width; }
};

// A grid constant is read in place. A plain parameter would be copied to each thread's stack as
// soon as a step took a reference into it.
template <class Body>
__global__ void __launch_bounds__(threads_per_block, Body::blocks_at_once)
    kernel(const __grid_constant__ Body body) {
  body();
}

template <class Body>
void launch(StreamHandle stream, Index blocks, Body body) {
  // Unlike cudaGetLastError after <<<>>>, this status cannot be an earlier one of the caller's.
  std::array<void*, 1> arguments{&body};
  check(cudaLaunchKernel(kernel<Body>, dim3(blocks), dim3(threads_per_block), arguments.data(), 0,
                         static_cast<cudaStream_t>(stream)),
        "cudaLaunchKernel");
}

}  // namespace clearway::detail::cuda
