// A robot's states as a space of coordinates, for its searches and the code in planners/sampling.
#pragma once

#include <map>

#include "robot/planning/joint_space.hpp"

namespace clearway::detail {

/// A link, with the obstacle or the other link that it meets.
using ContactPair = std::array<std::int32_t, 3>;

inline ContactPair pair_of(const RobotContact& contact) {
  return {contact.obstacle, contact.link, contact.other_link};
}
inline RobotContact contact_of(const ContactPair& pair) { return {0, pair[0], pair[1], pair[2]}; }

/// It is for one thread at a time.
class JointCoordinates {
 public:
  using Point = Joints;

  explicit JointCoordinates(JointSpace space)
      : space_(std::move(space)), least_(space_.limits().min), most_(space_.limits().max) {}

  const JointSpace& space() const { return space_; }
  const Point& least() const { return least_; }
  const Point& most() const { return most_; }
  /// No joint should swing, whether it turns or slides.
  static Eigen::Index first_angle() { return 0; }
  static bool has_wide_margin() { return false; }

  bool is_free(const Point& point) const { return note(space_.blockage(point)); }
  bool is_free(const Point& from, const Point& to) const { return note(space_.blockage(from, to)); }

  /// How often each pair has blocked one of those tests.
  const std::map<ContactPair, std::size_t>& blockages() const { return blockages_; }

 private:
  bool note(const Blockage& blockage) const {
    if (blockage.blocked()) ++blockages_[pair_of(space_.contact_of(blockage))];
    return !blockage.blocked();
  }

  JointSpace space_;
  Point least_;
  Point most_;
  mutable std::map<ContactPair, std::size_t> blockages_;
};

/// The state plus the full turns that bring it nearest to `near`, in the joints with a period.
inline Joints nearest_alike(Joints state, const Joints& near, const Joints& periods) {
  for (Eigen::Index j = 0; j < state.size(); ++j) {
    if (periods[j] > 0) state[j] = nearest_alike(state[j], near[j]);
  }
  return state;
}

}  // namespace clearway::detail
