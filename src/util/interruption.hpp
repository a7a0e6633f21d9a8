// Lets a plan end long work, such as a build, that has no result until it is complete.
#pragma once

#include <functional>
#include <optional>

namespace clearway::detail {

/// Long work calls it now and then, and gives up once it returns true.
using StopTest = std::function<bool()>;

/// No std::exception, so that nothing takes it for a failure.
struct Interrupted {};

/// While it lasts, `check_interruption` asks `stop` on this thread. Null never stops.
class InterruptionScope {
 public:
  explicit InterruptionScope(const StopTest* stop);
  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;
  ~InterruptionScope();

  /// That of the calling thread, for other threads that share its work.
  static const StopTest* current();

 private:
  const StopTest* outer_;
};

/// Throws `Interrupted` if the thread's test says to stop.
void check_interruption();

/// For a loop whose steps take less time than reading the clock does.
inline void check_interruption(std::size_t step) {
  if (step % 1024 == 0) check_interruption();
}

/// Empty if `work` was interrupted. Several threads may call `stop` at once.
template <class Work>
auto unless_stopped(const StopTest& stop, const Work& work) -> std::optional<decltype(work())> {
  const InterruptionScope scope(&stop);
  try {
    return work();
  } catch (const Interrupted&) {
    return std::nullopt;
  }
}

}  // namespace clearway::detail
