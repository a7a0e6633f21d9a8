// The goals at which a leg may end. Those that take long to check wait until a search needs more.
#pragma once

#include <optional>
#include <utility>
#include <variant>

#include "clearway/plan.hpp"
#include "util/interruption.hpp"
#include "util/messages.hpp"
#include "util/portable.hpp"

namespace clearway::detail {

template <class Pose>
struct CourseEnd {
  Pose pose;
  Pose free_pose;  ///< The search starts or ends here, and a straight move covers the rest.
  bool in_contact = false;
  Index number = 0;    ///< It stands for this one of the user's goals.
  double seconds = 0;  ///< The straight move takes about this long, where that differs by goal.
};

/// Says how much work it is to find out whether a goal can be used.
enum class GoalCheck {
  quick,
  slow,
  hopeless,  ///< It cannot be used, and is checked only to say why.
};

/// `End` is a `CourseEnd`, or is derived from one. `Failure` is a `Plan` or a `RobotPlan`.
template <class End, class Failure>
class GoalPool {
 public:
  using Pose = decltype(End::pose);
  using Resolve = std::function<std::variant<End, Failure>(const Pose&, Index number)>;

  /// The user has given so many goals.
  GoalPool(std::size_t goal_count, Resolve resolve)
      : goal_count_(goal_count), resolve_(std::move(resolve)) {}

  /// Slow checks go in the order of `seconds`.
  void add(const Pose& pose, Index number, GoalCheck check, double seconds = 0) {
    if (check == GoalCheck::quick) {
      take(pose, number);
    } else {
      (check == GoalCheck::slow ? waiting_ : hopeless_).push_back({pose, number, seconds});
    }
  }

  /// Checks waiting goals until a few more can be used, and each time four times as many.
  void find_more(const StopTest& stop) {
    std::ranges::stable_sort(waiting_, std::greater{}, &Candidate::seconds);
    for (const std::size_t wanted = ends_.size() + batch_;
         !waiting_.empty() && ends_.size() < wanted; waiting_.pop_back()) {
      if (stop()) return;
      take(waiting_.back().pose, waiting_.back().number);
    }
    if (!ends_.empty()) batch_ = lesser<std::size_t>(4 * batch_, 1 << 20);
  }

  View<End> ends() const { return ends_; }
  bool is_spent() const { return waiting_.empty(); }

  void note_refusal(Failure refusal) {
    if (!refusal_) {
      refusal_ = std::move(refusal);
      return;
    }
    if (refusal.status == PlanStatus::timeout) std::swap(*refusal_, refusal);
    for (const std::string& name : refusal.blocking) add_once(name, refusal_->blocking);
    if constexpr (std::is_same_v<Failure, RobotPlan>) {
      for (const std::string& name : refusal.blocking_links)
        add_once(name, refusal_->blocking_links);
    }
  }

  /// Says why no goal can be used. It gives one cause, and the names from all.
  Failure refusal() {
    for (const Candidate& candidate : std::exchange(hopeless_, {})) {
      check_interruption();
      take(candidate.pose, candidate.number);
    }
    Failure result = refusal_.value();
    if (goal_count_ > 1)
      result.message =
          "none of the " + std::to_string(goal_count_) + " goals can be used: " + result.message;
    return result;
  }

  /// Takes the proof that all `ends` are sealed off, and gives what that means for all goals.
  Failure sealed(Failure proof) const {
    if (refusal_ && refusal_->status == PlanStatus::timeout) return *refusal_;
    return proof;
  }

 private:
  struct Candidate {
    Pose pose;
    Index number;
    double seconds;
  };

  void take(const Pose& pose, Index number) {
    auto resolved = resolve_(pose, number);
    if (End* end = std::get_if<End>(&resolved)) {
      end->number = number;
      ends_.push_back(std::move(*end));
    } else {
      note_refusal(std::get<Failure>(std::move(resolved)));
    }
  }

  std::size_t goal_count_;
  Resolve resolve_;
  Vector<End> ends_;
  Vector<Candidate> waiting_;
  Vector<Candidate> hopeless_;
  std::size_t batch_ = 3;
  std::optional<Failure> refusal_;
};

}  // namespace clearway::detail
