#pragma once

#include <memory>

#include "clearway/configuration_space.hpp"
#include "clearway/scene_edit.hpp"

namespace clearway {

/// A space that any thread may edit while real-time threads read it. Each edit publishes a new
/// immutable space. Its own functions are thread-safe, but lock and allocate.
class LiveSpace {
  struct Mailbox;

 public:
  /// Gives one thread the latest space. It should not outlive the `LiveSpace`: if it does, it keeps
  /// the last space and frees it.
  class Reader {
   public:
    Reader(Reader&&) noexcept = default;
    Reader& operator=(Reader&&) noexcept = default;

    /// Returns the latest space in a few instructions, and never waits, allocates or frees. The
    /// reference holds until the next call. Do not copy the space, or this thread may have to free
    /// it.
    const ConfigurationSpace& latest() noexcept;

   private:
    friend class LiveSpace;
    explicit Reader(std::shared_ptr<Mailbox> mailbox) : mailbox_(std::move(mailbox)) {}

    std::shared_ptr<Mailbox> mailbox_;
  };

  explicit LiveSpace(ConfigurationSpace space);
  LiveSpace(const LiveSpace&) = delete;
  LiveSpace& operator=(const LiveSpace&) = delete;
  ~LiveSpace();

  /// Returns a new reader. Make one for each real-time thread, before its loop.
  Reader reader();

  /// Edits the current space, publishes the result and returns it. If it throws, nothing changes.
  ConfigurationSpace apply(const SceneEdit& edit);
  /// Replaces the space whole.
  void publish(const ConfigurationSpace& space);
  /// Returns the current space to a thread that may wait, such as a planner's.
  ConfigurationSpace current() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace clearway
