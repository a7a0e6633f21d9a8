#include "io/text/child_process.hpp"

#include <dlfcn.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <filesystem>

#include "io/text/input_limits.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

[[noreturn]] void fail_to_start(const std::string& what, int error) {
  throw Error("cannot start " + what + ": " + std::generic_category().message(error));
}

std::array<int, 2> socket_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    fail_to_start("a process", errno);
  return ends;
}

}  // namespace

std::string reader_program(const std::string& name, const std::string& package) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  std::vector<fs::path> folders;
  if (const char* given = std::getenv("CLEARWAY_READERS")) {
    folders.push_back(fs::absolute(given, ignored));
  } else {
    // This code may lie in the program, in a shared library, or in Python's module.
    static const char here = 0;
    Dl_info binary{};
    folders.push_back(fs::read_symlink("/proc/self/exe", ignored).parent_path());
    if (dladdr(&here, &binary) != 0 && fs::path(binary.dli_fname).is_absolute())
      folders.push_back(fs::path(binary.dli_fname).parent_path() / "bin");
    folders.emplace_back(CLEARWAY_INSTALLED_PROGRAMS);
  }
  for (const fs::path& folder : folders) {
    if (folder.is_absolute() && fs::exists(folder / name, ignored)) return folder / name;
  }
  throw Error("the program " + name + " reads this format, and is not there; install " + package +
              " and build Clearway again, or name its folder in CLEARWAY_READERS");
}

ChildProcess::ChildProcess(const std::vector<std::string>& arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i)
    pointers[i] = const_cast<char*>(arguments[i].c_str());
  const auto [ours, theirs] = socket_pair();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, theirs, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, theirs, STDOUT_FILENO);
  const int error =
      posix_spawnp(&process_, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(theirs);
  socket_ = ours;
  if (error == 0) return;
  close(ours);
  fail_to_start(in_quotes(arguments[0]), error);
}

ChildProcess::~ChildProcess() {
  close(socket_);
  // A host that reaps its children by itself may have freed the number for another process.
  if (waitpid(process_, nullptr, WNOHANG) != 0) return;
  kill(process_, SIGKILL);
  while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void ChildProcess::send(const ReaderMessage& message) const { send_on(socket_, message); }

void ChildProcess::read(void* to, std::size_t size, const std::string& who) const {
  for (std::size_t done = 0; done < size;) {
    if (std::chrono::steady_clock::now() - begin_ > std::chrono::seconds(reader_seconds_limit))
      throw Error(who + " takes more than " + std::to_string(reader_seconds_limit) + " s");
    pollfd ready{socket_, POLLIN, 0};
    if (poll(&ready, 1, 1000) <= 0) continue;
    const ssize_t count = recv(socket_, static_cast<char*>(to) + done, size - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) throw Error(who + " has ended with no result");
    if (count > 0) done += count;
  }
}

ReaderMessage ChildProcess::receive(const std::string& who) const {
  ReaderMessage message{};
  std::uint64_t size = 0;
  read(&message.kind, 1, who);
  read(&size, sizeof size, who);
  if (size > std::uint64_t{2} << 30) throw Error(who + " gives more than 2 GiB");
  message.bytes.resize(size);
  read(message.bytes.data(), size, who);
  return message;
}

}  // namespace clearway::detail
