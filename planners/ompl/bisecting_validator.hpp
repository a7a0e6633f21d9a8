// An exact motion validator for state spaces that alone know the motion between two states.
#pragma once

#include <ompl/base/MotionValidator.h>
#include <ompl/base/ScopedState.h>

#include <atomic>

namespace clearway::detail {

class BisectingValidator : public ompl::base::MotionValidator {
 public:
  using State = ompl::base::State;
  using MotionValidator::MotionValidator;

  bool checkMotion(const State* from, const State* to) const final {
    const bool valid = is_valid(from, to);
    // The counters are plain integers, and planners call from several threads.
    std::atomic_ref(valid ? valid_ : invalid_).fetch_add(1, std::memory_order_relaxed);
    return valid;
  }

  /// Finds the last valid state by bisection. The state to fill may be one of the ends.
  bool checkMotion(const State* from, const State* to,
                   std::pair<State*, double>& last_valid) const final {
    if (checkMotion(from, to)) return true;
    constexpr int halvings = 10;
    ompl::base::ScopedState<> state(si_->getStateSpace());
    double valid = 0;
    for (int i = 1; i <= halvings; ++i) {
      const double trial = valid + std::ldexp(1.0, -i);
      si_->getStateSpace()->interpolate(from, to, trial, state.get());
      if (is_valid(from, state.get())) valid = trial;
    }
    si_->getStateSpace()->interpolate(from, to, valid, state.get());
    if (last_valid.first != nullptr)
      si_->copyState(last_valid.first, valid > 0 ? state.get() : from);
    last_valid.second = valid;
    return false;
  }

 private:
  /// Tests the end too: within the tolerance a motion and its end may be judged apart, and OMPL
  /// counts on the end.
  virtual bool is_valid(const State* from, const State* to) const = 0;
};

}  // namespace clearway::detail
