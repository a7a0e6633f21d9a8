#include "c_api/guard.hpp"

namespace clearway::detail {
namespace {

/// Fixed storage, so that running out of memory can be reported too.
thread_local std::array<char, 2048> last_error{};

}  // namespace

clearway_result report(clearway_result result, const char* message) noexcept {
  const std::string_view text(message);
  last_error[text.copy(last_error.data(), last_error.size() - 1)] = '\0';
  return result;
}

}  // namespace clearway::detail

const char* clearway_last_error(void) { return clearway::detail::last_error.data(); }
