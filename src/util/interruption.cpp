#include "util/interruption.hpp"

#include <utility>

namespace clearway::detail {
namespace {

thread_local const StopTest* threads_stop_test = nullptr;

}  // namespace

InterruptionScope::InterruptionScope(const StopTest* stop)
    : outer_(std::exchange(threads_stop_test, stop)) {}

InterruptionScope::~InterruptionScope() { threads_stop_test = outer_; }

const StopTest* InterruptionScope::current() { return threads_stop_test; }

void check_interruption() {
  if (threads_stop_test != nullptr && (*threads_stop_test)()) throw Interrupted{};
}

}  // namespace clearway::detail
