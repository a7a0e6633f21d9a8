#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>

#include "util/interruption.hpp"

namespace clearway::detail {

/// `requested`, or for 0 every thread that this process may use.
int thread_count(int requested);

/// Calls `step(i)` for each i below `count`, handing out `grain` at a time. Rethrows the exception
/// of the lowest i, so that a message does not depend on timing. It can be interrupted between
/// grains.
template <class Step>
void parallel_for(std::size_t count, std::size_t grain, int threads, const Step& step) {
  if (threads <= 1 || count <= grain) {
    for (std::size_t first = 0; first < count; first += grain) {
      check_interruption();
      for (std::size_t i = first; i < std::min(first + grain, count); ++i) step(i);
    }
    return;
  }
  std::exception_ptr failure;
  std::size_t failed_at = count;
  const StopTest* stop = InterruptionScope::current();
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (std::size_t first = 0; first < count; first += grain) {
    try {
      const InterruptionScope scope(stop);
      check_interruption();
      for (std::size_t i = first; i < std::min(first + grain, count); ++i) step(i);
    } catch (...) {
#pragma omp critical(clearway_failure)
      if (first < failed_at) {
        failed_at = first;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace clearway::detail
