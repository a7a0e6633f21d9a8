// What the balls leave undecided, for the tests that follow them.
#pragma once

#include "robot/query/robot_view.hpp"

namespace clearway::detail {

/// A link's frame at one state, or at the two ends of a step. It is seen from the base frame, or
/// from that of the other link.
template <std::size_t Count>
struct LinkStep {
  Ends<FloatPose, Count> poses;
  /// No point of the link strays farther from the line between its two ends, in metres.
  float deviation;
};

inline Interval step_span(Index step, Index steps) {
  return {1.0 * step / steps, (step + 1.0) / steps};
}

/// It has no default values, so that a query need not clear its list.
struct LinkDoubt {
  Index link;
  const SelfCheck* check;
  Index step;
  LinkStep<2> motion;  ///< A state has its pose twice.
};

/// Takes what the balls find, and keeps the earliest contact.
class Findings {
 public:
  /// Steps from this one on cannot change the answer.
  Index step_limit() const { return step_limit_; }

  template <std::size_t Count>
  void add_doubt(LinkTest test, Index step, const LinkStep<Count>& motion) {
    if (count_ == doubts_.size()) settle();
    doubts_[count_++] = {
        test.link, test.check, step, {{motion.poses[0], motion.poses.back()}, motion.deviation}};
  }

  /// At the first state, a link of this moving frame may lie inside an obstacle's solid.
  void add_frame_near_solid(Index frame) { frames_near_solids_ |= std::uint64_t{1} << (frame - 1); }

  /// The link is blocked at the end of this step.
  virtual void add_contact(LinkTest test, Index step, Index obstacle) = 0;

 protected:
  ~Findings() = default;

  /// Decides the doubts, and empties their list.
  virtual void settle() = 0;

  std::array<LinkDoubt, 48> doubts_;
  Index count_ = 0;
  Index step_limit_ = 0;
  std::uint64_t frames_near_solids_ = 0;
};

}  // namespace clearway::detail
