#include "robot/model/hull_tests.hpp"

#include "collision/gjk.hpp"

namespace clearway::detail {

template <std::size_t Count>
SweptHull<Count>::SweptHull(const MountedLink& link, const Ends<FloatPose, Count>& poses)
    : shape_(*link.shape) {
  for (std::size_t i = 0; i < Count; ++i) poses_[i] = to_double(poses[i]).after(link.place.offset);
}

template <std::size_t Count>
template <class Support>
CLEARWAY_FLATTENED bool SweptHull<Count>::avoids(Index hull, const Support& fixed_support,
                                                 double reach, Vec3& away) const {
  const Piece& piece = shape_.hulls.pieces[hull];
  const auto sum_support = [&](Vec3 direction) {
    Ends<Vec3, Count> lowest;
    for (std::size_t i = 0; i < Count; ++i)
      lowest[i] =
          poses_[i](support_point(shape_.hulls, piece, -poses_[i].rotation.undo(direction)));
    return fixed_support(direction) - farthest(lowest, -direction);
  };
  away = first_direction({}, away);
  // A gap that is only a little over the reach is not worth many iterations.
  return first_touch(sum_support, {{}, {}, reach + piece.rounding, reach / 16}, {0, 0}, away) ==
         infinity;
}

template <std::size_t Count>
template <class Shape>
bool SweptHull<Count>::avoids_shape(const Shape& shape, double reach, Index near,
                                    Vec3& away) const {
  const auto avoids_with = [&](Index hull) {
    return avoids(
        hull, [&](Vec3 direction) { return shape.support_point(direction); }, reach, away);
  };
  if (avoids_with(whole_hull)) return true;
  if (near == 0 || !shape_.has_column_hulls()) return false;
  for (; near != 0; near &= near - 1) {
    if (!avoids_with(hull_of_column(lowest_bit(near)))) return false;
  }
  return true;
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(const BvhItem& item, double reach, Index near, Vec3 away) const {
  return avoids_shape(item, reach + item.rounding(), near, away);
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(const Frustum& tile, double reach, Index near, Vec3& away) const {
  return avoids_shape(tile, reach, near, away);
}

template <std::size_t Count>
double SweptHull<Count>::lowest(Vec3 normal, std::size_t end) const {
  return dot(normal, poses_[end].translation) -
         height(shape_.hulls, shape_.hulls.pieces[whole_hull], -poses_[end].rotation.undo(normal));
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(Index hull, const MountedLink& other, Index other_hull, double reach,
                              Vec3 away) const {
  const Transform<>& offset = other.place.offset;
  const PiecesView& hulls = other.shape->hulls;
  const Piece& piece = hulls.pieces[other_hull];
  const auto fixed_support = [&](Vec3 direction) {
    return offset(support_point(hulls, piece, offset.rotation.undo(direction)));
  };
  return avoids(hull, fixed_support, reach + piece.rounding, away);
}

template <std::size_t Count>
bool SweptHull<Count>::avoids(const MountedLink& other, double reach, const NearBalls& near) const {
  Index own_lanes = 0;
  Index other_lanes = 0;
  for (Index lane = 0; lane < block_width; ++lane) {
    own_lanes |= Index{near[lane] != 0} << lane;
    other_lanes |= near[lane];
  }
  if (own_lanes == 0) return true;
  // The two balls give the first direction to try.
  const auto pair_avoids = [&](Index own, bool is_own_whole, Index others, bool is_other_whole) {
    const Vec3 centre = shape_.cover.balls[own].centre;
    const Vec3 away = lerp(poses_[0](centre), poses_.back()(centre), 0.5) -
                      to_double(in_lane(other.balls.centres, others));
    return avoids(is_own_whole ? whole_hull : hull_of_column(own), other,
                  is_other_whole ? whole_hull : hull_of_column(others), reach, away);
  };
  const auto all_of_lanes = [](Index lanes, const auto& test) {
    while (lanes != 0 && test(lowest_bit(lanes))) lanes &= lanes - 1;
    return lanes == 0;
  };
  const bool own_splits = shape_.has_column_hulls();
  const bool other_splits = other.shape->has_column_hulls();
  const Index first = lowest_bit(own_lanes);
  if (pair_avoids(first, true, lowest_bit(near[first]), true)) return true;

  // The larger link is taken apart first.
  if (own_splits && (!other_splits || shape_.cover.bound.radius > other.bound.radius)) {
    return all_of_lanes(own_lanes, [&](Index own) {
      return pair_avoids(own, false, lowest_bit(near[own]), true) ||
             (other_splits && all_of_lanes(near[own], [&](Index others) {
                return pair_avoids(own, false, others, false);
              }));
    });
  }
  return other_splits && all_of_lanes(other_lanes, [&](Index others) {
           Index lanes = 0;
           for (Index own = 0; own < block_width; ++own) lanes |= (near[own] >> others & 1U) << own;
           return pair_avoids(lowest_bit(lanes), true, others, false) ||
                  (own_splits && all_of_lanes(lanes, [&](Index own) {
                     return pair_avoids(own, false, others, false);
                   }));
         });
}

template class SweptHull<1>;
template class SweptHull<2>;
template class SweptHull<4>;

CLEARWAY_FLATTENED bool ball_meets(const BodyView& body, Index leaf, const Ball& ball) {
  const BvhItem item(body, leaf);
  const auto enough = [&](double at_least) {
    return greater(ball.radius - greater(at_least, 0.0), ball.radius / 16);
  };
  return separation([&](Vec3 direction) { return item.support_point(direction); }, item.rounding(),
                    first_direction(item.centre(), ball.centre), ball.centre, enough, ball.radius)
             .at_most <= ball.radius;
}

}  // namespace clearway::detail
