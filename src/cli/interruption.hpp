#pragma once

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

namespace clearway::cli {

/// While it lives, SIGINT and SIGTERM ask for a stop instead of ending the program.
class Interruption {
 public:
  Interruption() {
    for (const int number : {SIGINT, SIGTERM})
      static_cast<void>(std::signal(number, [](int got) { received = got; }));
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() { restore(); }

  std::stop_token token() const { return source_.get_token(); }
  bool happened() const { return source_.stop_requested(); }

  /// Ends the program by the signal that came, if one did.
  static void pass_on() {
    restore();
    if (received != 0) static_cast<void>(std::raise(received));
  }

 private:
  static void restore() {
    for (const int number : {SIGINT, SIGTERM}) static_cast<void>(std::signal(number, SIG_DFL));
  }

  static inline std::atomic<int> received = 0;
  std::stop_source source_;
  // A signal handler must not request the stop itself.
  std::jthread watcher_{[this](const std::stop_token& done) {
    while (!done.stop_requested() && received == 0)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (received != 0) source_.request_stop();
  }};
};

}  // namespace clearway::cli
