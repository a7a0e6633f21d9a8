// Readers that run in a process of their own. A bad file then cannot crash the host, and their
// heavy libraries are loaded only when a file needs them.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <string>
#include <vector>

#include "io/text/reader_messages.hpp"

namespace clearway::detail {

/// Where one of Clearway's own reader programs is. Throws if it is not there, and names the package
/// that it is built with.
std::string reader_program(const std::string& name, const std::string& package);

/// It is killed when this ends.
class ChildProcess {
 public:
  /// Runs a program, which is looked up on the PATH, with no shell. Messages pass through its
  /// standard input and output. Throws if it cannot be started.
  explicit ChildProcess(const std::vector<std::string>& arguments);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  void send(const ReaderMessage& message) const;
  /// Throws if the process ends first, or outlasts `reader_seconds_limit`. `who` is for that error.
  ReaderMessage receive(const std::string& who) const;

 private:
  void read(void* to, std::size_t size, const std::string& who) const;

  pid_t process_ = -1;
  int socket_ = -1;
  std::chrono::steady_clock::time_point begin_ = std::chrono::steady_clock::now();
};

}  // namespace clearway::detail
