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

  /// Under a limit on the tilt, it is a state nearby that leaves a share of the limit to spare.
  Point levelled(const Point& point, double spare_share = 0.5) const {
    return space_.tilt() == nullptr ? point : space_.tilt()->levelled(point, spare_share);
  }

  /// The way between two states is their segment. Where that would tilt the tool too far, it bends
  /// at its levelled middle, and so on. `t` then counts each half as half of the way.
  Blockage blockage_on_way(const Point& from, const Point& to) const {
    return space_.tilt() == nullptr ? space_.blockage(from, to) : follow_way(from, to, nullptr);
  }
  bool can_join(const Point& from, const Point& to) const {
    return note(blockage_on_way(from, to));
  }
  /// It has the way's ends and corners, or is empty if that is blocked.
  Vector<Point> way_between(const Point& from, const Point& to) const;
  /// Makes segments of the free ways along a path. It empties one that a rounding has blocked.
  void add_corners(Vector<Point>& path) const;

  /// How often each pair has blocked one of those tests.
  const std::map<ContactPair, std::size_t>& blockages() const { return blockages_; }

 private:
  /// Appends all corners after the first, unless `corners` is null.
  Blockage follow_way(const Point& from, const Point& to, Vector<Point>* corners,
                      int depth = 0) const;

  bool note(const Blockage& blockage) const {
    if (blockage.blocked() && !blockage.is_tilt) ++blockages_[pair_of(space_.contact_of(blockage))];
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

/// The goal that a path has ended at, but for full turns.
inline const Joints& nearest_goal(View<Joints> goals, const Joints& end, const Joints& periods) {
  return *std::ranges::min_element(goals, {}, [&](const Joints& goal) {
    return (nearest_alike(goal, end, periods) - end).squaredNorm();
  });
}

}  // namespace clearway::detail
