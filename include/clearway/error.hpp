#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace clearway {

/// This is the one exception that loading, building and planning throw. Its message names the
/// cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Receives what is worth knowing but no error. An empty handler prints to standard error.
using WarningHandler = std::function<void(const std::string&)>;

}  // namespace clearway
