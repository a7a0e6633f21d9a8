#include "long_calls.hpp"

#include <pthread.h>

#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include "cspace/gpu/device.hpp"

namespace clearway::python {
namespace {

std::mutex warnings_mutex;
std::vector<std::string> kept_warnings;
thread_local std::stop_token own_token;

/// The process must not end the library's statics under work that was left to itself.
class Workers {
 public:
  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers() {
    while (count > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  std::atomic<int> count = 0;
};

bool is_main_thread() {
  const nb::module_ threading = nb::module_::import_("threading");
  return threading.attr("current_thread")().is(threading.attr("main_thread")());
}

void run_beside_signals(std::function<void()> work) {
  static Workers workers;
  // A forked child has none of them, and must not wait for them when it ends.
  [[maybe_unused]] static const int fork_handler =
      pthread_atfork(nullptr, nullptr, [] { workers.count = 0; });
  const std::stop_source stop;
  std::packaged_task<void()> task(std::move(work));
  std::future<void> done = task.get_future();
  // A new thread would take device 0 for the current one, whichever the caller has chosen.
  std::thread worker([task = std::move(task), token = stop.get_token(),
                      context = detail::cuda_driver().context()]() mutable {
    if (context != nullptr) detail::cuda_driver().adopt_context(context);
    own_token = token;
    std::exchange(task, {})();
    --workers.count;
  });
  ++workers.count;
  const auto is_done = [&] {
    const nb::gil_scoped_release released;
    return done.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    stop.request_stop();
    worker.detach();
    throw nb::python_error();
  }
  {
    const nb::gil_scoped_release released;
    worker.join();
  }
  done.get();
}

}  // namespace

void keep_warning(const std::string& message) {
  const std::scoped_lock lock(warnings_mutex);
  kept_warnings.push_back(message);
}

void raise_warnings() {
  std::unique_lock lock(warnings_mutex);
  const std::vector<std::string> messages = std::exchange(kept_warnings, {});
  lock.unlock();
  for (const std::string& message : messages) {
    if (PyErr_WarnFormat(package_attribute("Warning").ptr(), 1, "%s", message.c_str()) != 0)
      throw nb::python_error();
  }
}

std::stop_token interruption() { return own_token; }

void run_long(std::function<void()> work) {
  try {
    if (is_main_thread()) {
      run_beside_signals(std::move(work));
    } else {
      const nb::gil_scoped_release released;
      work();
    }
  } catch (const Error&) {
    raise_warnings();
    throw;
  }
  raise_warnings();
}

}  // namespace clearway::python
