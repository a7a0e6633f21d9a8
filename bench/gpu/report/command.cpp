#include "command.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstring>
#include <memory>
#include <thread>

#include "clearway/error.hpp"

namespace clearway::report {
namespace {

volatile std::sig_atomic_t interrupted = 0;

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

File opened(std::FILE* file, const std::string& name) {
  if (file == nullptr) throw Error("cannot open " + name + ": " + std::strerror(errno));
  return File(file);
}

std::string content_of(const File& file) {
  std::fseek(file.get(), 0, SEEK_END);
  std::string text(std::ftell(file.get()), '\0');
  std::rewind(file.get());
  text.resize(std::fread(text.data(), 1, text.size(), file.get()));
  return text;
}

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  for (std::size_t i = 0; i < texts.size(); ++i) pointers[i] = const_cast<char*>(texts[i].c_str());
  return pointers;
}

pid_t start(const Command& command, const File& output, const File& errors) {
  std::vector<std::string> words = command.environment;
  words.insert(words.end(), command.arguments.begin(), command.arguments.end());
  const std::vector<char*> pointers = pointers_to(words);
  const pid_t process = fork();
  if (process < 0) throw Error(std::string("cannot start a process: ") + std::strerror(errno));
  if (process > 0) return process;
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(fileno(output.get()), STDOUT_FILENO);
  dup2(fileno(errors.get()), STDERR_FILENO);
  char* const* next = pointers.data();
  for (std::size_t i = 0; i < command.environment.size(); ++i) putenv(*next++);
  execvp(*next, next);
  std::perror(*next);
  _exit(cannot_start);
}

/// Whether it has ended in time.
bool wait_for(pid_t process, double deadline, bool heeds_interruption, int& status) {
  while (waitpid(process, &status, WNOHANG) == 0) {
    if (steady_seconds() > deadline || (heeds_interruption && is_interrupted())) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace

std::string Outcome::description() const {
  const std::string& text = errors.empty() ? output : errors;
  const std::size_t last = text.find_last_not_of('\n');
  if (last == std::string::npos) return how;
  const std::size_t first = text.rfind('\n', last) + 1;
  return how + ": " + text.substr(first, std::min<std::size_t>(last + 1 - first, 200));
}

void catch_interruptions() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP})
    std::signal(number, [](int /*number*/) { interrupted = 1; });
}

bool is_interrupted() { return interrupted != 0; }

Outcome run_command(const Command& command) {
  const bool appends = !command.append_to.empty();
  const File output = appends
                          ? opened(std::fopen(command.append_to.c_str(), "a"), command.append_to)
                          : opened(std::tmpfile(), "a temporary file");
  const File errors = opened(std::tmpfile(), "a temporary file");
  const pid_t process = start(command, output, errors);
  Outcome outcome;
  int status = 0;
  if (!wait_for(process, steady_seconds() + command.most_seconds, true, status)) {
    outcome.how =
        is_interrupted()
            ? "it was cut off"
            : "it takes more than " + std::to_string(static_cast<int>(command.most_seconds)) + " s";
    kill(-process, SIGKILL);
    kill(process, SIGKILL);
    // A process that hangs in the driver may never end.
    wait_for(process, steady_seconds() + 2, false, status);
  } else if (WIFEXITED(status)) {
    outcome.exit_code = WEXITSTATUS(status);
    outcome.how = "it exits with " + std::to_string(outcome.exit_code);
  } else {
    outcome.how = std::string("it dies of ") + strsignal(WTERMSIG(status));
  }
  if (!appends) outcome.output = content_of(output);
  outcome.errors = content_of(errors);
  return outcome;
}

}  // namespace clearway::report
