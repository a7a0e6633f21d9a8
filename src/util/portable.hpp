// What code that runs on both the CPU and the GPU is written with.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <span>
#include <type_traits>
#include <vector>

#if defined(__CUDACC__)
#define CLEARWAY_HD __host__ __device__
#else
#define CLEARWAY_HD
#endif

// Keeps a rare, large path out of the registers and the instruction cache of a hot one.
#define CLEARWAY_OUTLINED __attribute__((noinline))

// As that, and inlines all that it calls, so that its speed does not depend on its neighbours.
// On a GPU it is inlined itself, since a call would move its arguments out of the registers.
#if defined(__CUDACC__)
#define CLEARWAY_FLATTENED __forceinline__
#else
#define CLEARWAY_FLATTENED __attribute__((noinline, flatten))
#endif

// On a GPU alone, keeps one copy of a long function that a kernel calls from several places.
#if defined(__CUDA_ARCH__)
#define CLEARWAY_OUTLINED_ON_DEVICE CLEARWAY_OUTLINED
#else
#define CLEARWAY_OUTLINED_ON_DEVICE
#endif

// States an invariant that no input may break. Only builds with CLEARWAY_ASSERTIONS check it.
#if defined(CLEARWAY_ASSERTIONS) && !defined(__CUDA_ARCH__)
#define CLEARWAY_ASSERT(condition) \
  ((condition) ? void() : ::clearway::detail::fail_assertion(#condition, __FILE__, __LINE__))
#else
#define CLEARWAY_ASSERT(condition) static_cast<void>(sizeof(condition))
#endif

namespace clearway::detail {

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: Clearway's invariant `%s` is broken\n", file, line, condition);
  std::abort();
}

using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

// Structures of flat arrays are templates over one of these, or over a device array.
template <class T>
using View = std::span<const T>;
template <class T>
using Vector = std::vector<T>;

struct Range {
  Index first = 0;
  Index count = 0;

  CLEARWAY_HD Index end() const { return first + count; }
};

template <class T>
CLEARWAY_HD View<T> slice(View<T> array, Range range) {
  CLEARWAY_ASSERT(std::size_t{range.first} + range.count <= array.size());
  return {array.data() + range.first, range.count};
}

template <class Container>
CLEARWAY_HD Index size_of(const Container& container) {
  return static_cast<Index>(container.size());
}

template <class T>
Range append(Vector<T>& array, std::type_identity_t<View<T>> items) {
  const Range range{size_of(array), size_of(items)};
  array.insert(array.end(), items.begin(), items.end());
  return range;
}

template <template <template <class> class> class Arrays, template <class> class Array>
Arrays<View> view_of(const Arrays<Array>& arrays) {
  Arrays<View> view;
  Arrays<View>::zip(
      [](auto& to, const auto& from) {
        to = {from.data(), from.size()};
      },
      view, arrays);
  return view;
}

template <template <template <class> class> class Arrays>
std::size_t bytes_of(const Arrays<View>& arrays) {
  std::size_t bytes = 0;
  Arrays<View>::zip([&](const auto& array) { bytes += array.size_bytes(); }, arrays);
  return bytes;
}

/// Between two structures that differ only in the alias by which they name their arrays.
template <class From, class To>
void move_arrays(From& from, To& to) {
  To::zip([](auto& source, auto& target) { target = std::move(source); }, from, to);
}

// By value, unlike std::min and std::max: device code cannot bind a reference to a host constant.
template <class T>
CLEARWAY_HD constexpr T lesser(T a, T b) {
  return b < a ? b : a;
}

template <class T>
CLEARWAY_HD constexpr T greater(T a, T b) {
  return a < b ? b : a;
}

CLEARWAY_HD constexpr Index divide_up(Index count, Index size) { return (count + size - 1) / size; }

/// Starts to load an object that will soon be read.
template <class T>
CLEARWAY_HD void prefetch([[maybe_unused]] const T& object) {
#if !defined(__CUDA_ARCH__)
  constexpr std::size_t cache_line = 64;
  for (std::size_t offset = 0; offset < sizeof(T); offset += cache_line)
    __builtin_prefetch(reinterpret_cast<const char*>(&object) + offset);
#endif
}

/// `bits` is not zero.
CLEARWAY_HD inline Index lowest_bit(Index bits) {
  CLEARWAY_ASSERT(bits != 0);
#if defined(__CUDA_ARCH__)
  return __ffs(bits) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

/// `bits` is not zero.
CLEARWAY_HD inline std::array<int, 2> lowest_and_highest_bit(std::uint64_t bits) {
#if defined(__CUDA_ARCH__)
  return {__ffsll(bits) - 1, 63 - __clzll(bits)};
#else
  return {__builtin_ctzll(bits), 63 - __builtin_clzll(bits)};
#endif
}

}  // namespace clearway::detail
