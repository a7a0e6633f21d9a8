// What the reader programs share. Each is started by Clearway, and not by hand.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <functional>
#include <iostream>

#include "io/text/input_limits.hpp"
#include "io/text/reader_messages.hpp"

namespace clearway::detail {

using SendMessage = std::function<void(const ReaderMessage&)>;

/// Calls `read(request, send)` with the bytes of the first message. What a library prints leads
/// nowhere.
inline int run_reader(const std::function<void(const std::string&, const SendMessage&)>& read) {
  // If Clearway has ended, nothing else stops a reader that a file has sent into a loop.
  alarm(reader_seconds_limit + 1);
  const int socket = dup(STDOUT_FILENO);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  const SendMessage send = [&](const ReaderMessage& message) { send_on(socket, message); };
  try {
    std::uint64_t size = 0;
    if (isatty(STDIN_FILENO) != 0 ||
        !std::cin.ignore().read(reinterpret_cast<char*>(&size), sizeof size))
      return 2;
    std::string request(size, ' ');
    if (!std::cin.read(request.data(), static_cast<std::streamsize>(size))) return 2;
    read(request, send);
  } catch (const std::exception& error) {
    send({'E', error.what()});
  }
  return 0;
}

}  // namespace clearway::detail
