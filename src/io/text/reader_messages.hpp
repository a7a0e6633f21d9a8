// What Clearway and a reader in another process tell each other: a letter, a size of 8 bytes in
// this machine's order, and so many bytes. 'E' is an error and 'W' a warning.
#pragma once

#include <sys/socket.h>

#include <cerrno>
#include <cstdint>
#include <string>

namespace clearway::detail {

struct ReaderMessage {
  char kind;
  std::string bytes;
};

/// A failure means that the other side has ended, which the next read tells. Unlike a pipe, a
/// socket can be written with no SIGPIPE for the host.
inline void send_on(int socket, const ReaderMessage& message) {
  const std::uint64_t size = message.bytes.size();
  const std::string all =
      message.kind + std::string(reinterpret_cast<const char*>(&size), sizeof size) + message.bytes;
  for (std::string_view rest = all; !rest.empty();) {
    const ssize_t sent = ::send(socket, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return;
    if (sent > 0) rest.remove_prefix(sent);
  }
}

}  // namespace clearway::detail
