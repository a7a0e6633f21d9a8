#include "robot/query/hull_tests.hpp"

#include "collision/gjk.hpp"

namespace clearway::detail {

template <std::size_t Count>
template <class Support>
CLEARWAY_FLATTENED bool SweptHull<Count>::avoids(const Support& fixed_support, Vec3 fixed_centre,
                                                 double reach) {
  const LinkShape& shape = *link_.shape;
  const Ends<Transform<>, Count> poses = map_ends(
      frames_, [&](const FloatPose& frame) { return to_double(frame).after(link_.place.offset); });
  const auto support_point = [&](Vec3 direction) {
    const Ends<Vec3, Count> lowest = map_ends(poses, [&](const Transform<>& pose) {
      return pose(shape.hull_support_point(-pose.rotation.undo(direction)));
    });
    return fixed_support(direction) - farthest(lowest, -direction);
  };
  if (normal_ == Vec3{})
    normal_ = first_direction(fixed_centre, poses[0](shape.cover.bound.centre));
  // A gap that is only a little over the reach is not worth many iterations.
  return first_touch(support_point, {{}, {}, reach + shape.hull_rounding(), reach / 16}, {0, 0},
                     normal_) == infinity;
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(const BvhItem& item, double reach) {
  return avoids([&](Vec3 direction) { return item.support_point(direction); }, item.centre(),
                reach + item.rounding());
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(const MountedLink& other, double reach) {
  const Transform<>& offset = other.place.offset;
  const auto support_point = [&](Vec3 direction) {
    return offset(other.shape->hull_support_point(offset.rotation.undo(direction)));
  };
  return avoids(support_point, to_double(other.bound.centre), reach + other.shape->hull_rounding());
}

template class SweptHull<1>;
template class SweptHull<2>;

}  // namespace clearway::detail
