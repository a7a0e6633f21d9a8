#include "clearway/live_space.hpp"

#include <array>
#include <atomic>
#include <mutex>
#include <optional>

namespace clearway {

/// Three slots: the reader owns one, the writer one, and they swap theirs for the third. So only
/// the writer ever drops a space.
template <class Space>
struct Live<Space>::Mailbox {
  static constexpr unsigned is_news = 4;
  static_assert(std::atomic<unsigned>::is_always_lock_free);

  explicit Mailbox(const Space& space) : slots{space} {}

  void post(const Space& space) noexcept {
    slots[writing] = space;
    writing = between.exchange(writing | is_news, std::memory_order_acq_rel) & ~is_news;
    slots[writing].reset();
  }

  const Space& fetch() noexcept {
    if ((between.load(std::memory_order_relaxed) & is_news) != 0)
      reading = between.exchange(reading, std::memory_order_acq_rel) & ~is_news;
    return *slots[reading];
  }

  std::array<std::optional<Space>, 3> slots;
  unsigned reading = 0;
  std::atomic<unsigned> between = 1;
  unsigned writing = 2;
};

template <class Space>
struct Live<Space>::State {
  explicit State(Space first) : space(std::move(first)) {}

  void post(const Space& next) {
    const std::scoped_lock lock(posting);
    space = next;
    // A mailbox that is held here alone has lost its reader.
    std::erase_if(mailboxes, [](const auto& mailbox) { return mailbox.use_count() == 1; });
    for (const auto& mailbox : mailboxes) mailbox->post(next);
  }

  std::mutex editing;  ///< Held through a rebuild, so that no edit is lost.
  std::mutex posting;  ///< Guards the two below.
  Space space;
  std::vector<std::shared_ptr<Mailbox>> mailboxes;
};

template <class Space>
const Space& Live<Space>::Reader::latest() noexcept {
  return mailbox_->fetch();
}

template <class Space>
Live<Space>::Live(Space space) : state_(std::make_unique<State>(std::move(space))) {}

template <class Space>
Live<Space>::~Live() = default;

template <class Space>
typename Live<Space>::Reader Live<Space>::reader() {
  const std::scoped_lock lock(state_->posting);
  return Reader(state_->mailboxes.emplace_back(std::make_shared<Mailbox>(state_->space)));
}

template <class Space>
Space Live<Space>::apply(const SceneEdit& edit) {
  const std::scoped_lock lock(state_->editing);
  const Space former = current();
  if constexpr (requires { former.with_tables(); }) {
    const Space early = former.edited_without_tables(edit);
    state_->post(early);
    try {
      state_->post(early.with_tables());
    } catch (...) {
      state_->post(former);
      throw;
    }
  } else {
    state_->post(former.edited(edit));
  }
  return current();
}

template <class Space>
void Live<Space>::publish(const Space& space) {
  const std::scoped_lock lock(state_->editing);
  state_->post(space);
}

template <class Space>
Space Live<Space>::current() const {
  const std::scoped_lock lock(state_->posting);
  return state_->space;
}

template class Live<ConfigurationSpace>;
template class Live<RobotSpace>;

}  // namespace clearway
