#pragma once

#include <memory>

#include "clearway/robot_space.hpp"
#include "clearway/scene_edit.hpp"

namespace clearway {

/// A space that any thread may edit while real-time threads read it. Each edit publishes a new
/// immutable space. Its own functions are thread-safe, but lock and allocate.
template <class Space>
class Live {
  struct Mailbox;

 public:
  /// Gives one thread the latest space. It should not outlive the live space: if it does, it keeps
  /// the last space and frees it.
  class Reader {
   public:
    Reader(Reader&&) noexcept = default;
    Reader& operator=(Reader&&) noexcept = default;

    /// Returns the latest space in a few instructions, and never waits, allocates or frees. The
    /// reference holds until the next call. Do not copy the space, or this thread may have to free
    /// it.
    const Space& latest() noexcept;

   private:
    friend class Live;
    explicit Reader(std::shared_ptr<Mailbox> mailbox) : mailbox_(std::move(mailbox)) {}

    std::shared_ptr<Mailbox> mailbox_;
  };

  explicit Live(Space space);
  Live(const Live&) = delete;
  Live& operator=(const Live&) = delete;
  ~Live();

  /// Returns a new reader. Make one for each real-time thread, before its loop.
  Reader reader();

  /// Edits the current space, publishes the result and returns it. If it throws, the former space
  /// is current again. A gripper's space is published twice: at once without its tables, then with
  /// them.
  Space apply(const SceneEdit& edit);
  /// Replaces the space whole.
  void publish(const Space& space);
  /// Returns the current space to a thread that may wait, such as a planner's.
  Space current() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

extern template class Live<ConfigurationSpace>;
extern template class Live<RobotSpace>;

/// These are the live spaces of a gripper and of a robot.
class LiveSpace : public Live<ConfigurationSpace> {
 public:
  using Live::Live;
};
class LiveRobotSpace : public Live<RobotSpace> {
 public:
  using Live::Live;
};

}  // namespace clearway
