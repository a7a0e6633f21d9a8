// Calls that may take long: without the GIL, open to Ctrl-C, and with their warnings as Python's.
#pragma once

#include <memory>
#include <stop_token>

#include "clearway/error.hpp"
#include "convert.hpp"

namespace clearway::python {

/// Keeps a warning until the call that caused it has the GIL again. Any thread may call it.
void keep_warning(const std::string& message);
void raise_warnings();

/// Signals reach the main thread alone, so from there the work runs on another. After Ctrl-C the
/// work's token is stopped and KeyboardInterrupt is raised at once. Work that does not heed its
/// token goes on to its end unseen, so it must own all that it uses.
void run_long(std::function<void()> work);

/// That of the `run_long` whose work the calling thread does.
std::stop_token interruption();

/// `work` is copied, with all that it has captured.
template <class Work>
auto result_of(Work work) {
  using Result = std::invoke_result_t<Work&>;
  if constexpr (std::is_void_v<Result>) {
    run_long(std::move(work));
  } else {
    const auto result = std::make_shared<std::optional<Result>>();
    run_long([result, work = std::move(work)]() mutable { result->emplace(work()); });
    return Out<Result>(**result);
  }
}

template <class T>
const char* name_of(const T& argument) {
  return argument.name_;
}

template <class Scope, class Result, class... Parameters, class... Arguments>
void def_long_function(Scope& scope, const char* name, const char* doc,
                       Result (*function)(Parameters...), const Arguments&... arguments) {
  constexpr bool has_self = sizeof...(Parameters) > sizeof...(Arguments);
  const std::array<const char*, sizeof...(Arguments) + 1> names{"self", name_of(arguments)...};
  const auto call = [=](In<std::remove_cvref_t<Parameters>>... given) {
    [[maybe_unused]] auto next_name = [&, place = std::size_t{has_self ? 0 : 1}]() mutable {
      return names[place++];
    };
    std::tuple<std::remove_cvref_t<Parameters>...> values{given.get(next_name())...};
    return result_of(
        [function, values = std::move(values)] { return std::apply(function, values); });
  };
  scope.def(name, call, arguments..., doc);
}

/// Binds a function or a lambda without captures as such a call, in a module or as a method.
template <class Scope, class Function, class... Arguments>
void def_long(Scope& scope, const char* name, const char* doc, Function function,
              const Arguments&... arguments) {
  def_long_function(scope, name, doc, +function, arguments...);
}

}  // namespace clearway::python
