// What the batches of grippers and of robots share.
#pragma once

#include <chrono>

#include "long_calls.hpp"

namespace clearway::python {

/// These only name the results' types in signatures.
struct Flags {};
struct Contacts {};
struct Distances {};
template <>
struct Convert<Distances> {
  static constexpr auto out =
      const_name("tuple[") + AsArray::out + const_name(", ") + AsArray::out + const_name("]");
};
template <>
struct Convert<Flags> {
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.bool_]");
};
template <>
struct Convert<Contacts> {
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.void]");
};

/// A query is `size` control points, and `width` items of `points` make one of those. Parts grow
/// while they are short, so that Ctrl-C is soon seen and a GPU still gets large ones.
template <class Space, class Point, class Result>
void answer_in_parts(const Space& space, std::span<const Point> points, std::size_t size,
                     std::span<Result> results, std::size_t width = 1) {
  using Clock = std::chrono::steady_clock;
  std::size_t first = 0;
  std::size_t step = 1 << 13;
  do {
    const std::span<Result> own = results.subspan(first, std::min(step, results.size() - first));
    const std::span<const Point> part =
        points.subspan(first * size * width, own.size() * size * width);
    const Clock::time_point begin = Clock::now();
    {
      const nb::gil_scoped_release released;
      if constexpr (std::is_same_v<Result, std::uint8_t>) {
        space.are_free(part, size, own);
      } else {
        space.first_contacts(part, size, own);
      }
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    first += own.size();
    step *= Clock::now() - begin < std::chrono::milliseconds(40) ? 4 : 1;
  } while (first < results.size());
  raise_warnings();
}

}  // namespace clearway::python
