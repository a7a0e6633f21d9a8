// A link's convex hulls against an obstacle or another link's hulls, by GJK. Only a gap is proved.
#pragma once

#include "body/bvh_item.hpp"
#include "robot/model/mounted_link.hpp"

namespace clearway::detail {

/// For each ball of a link, it has a bit for each ball of another that it may be near.
using NearBalls = std::array<std::uint16_t, block_width>;

/// The hull of a link at several poses together. Where that is in doubt, a link that is far from
/// convex has the hulls of its columns tested.
template <std::size_t Count>
class SweptHull {
 public:
  /// `poses` are those of the link's frame.
  SweptHull(const MountedLink& link, const Ends<FloatPose, Count>& poses);

  /// Whether it is proved to be more than `reach` from the item. Only the columns with a bit in
  /// `near` may be nearer, and with none they are not tried. `away` may lead from the item to them.
  bool avoids(const BvhItem& item, double reach, Index near, Vec3 away) const;
  /// The same for a tile of an image. Where the whole hull avoids it, `away` becomes the normal of
  /// a plane between the two.
  bool avoids(const Frustum& tile, double reach, Index near, Vec3& away) const;
  /// The least height of the whole hull along a unit vector, at one of the poses.
  double lowest(Vec3 normal, std::size_t end) const;
  /// The same as the first for another link, from whose frame the poses are seen.
  bool avoids(const MountedLink& other, double reach, const NearBalls& near) const;

 private:
  template <class Shape>
  bool avoids_shape(const Shape& shape, double reach, Index near, Vec3& away) const;
  template <class Support>
  bool avoids(Index hull, const Support& fixed_support, double reach, Vec3& away) const;
  bool avoids(Index hull, const MountedLink& other, Index other_hull, double reach,
              Vec3 away) const;

  const LinkShape& shape_;
  Ends<Transform<>, Count> poses_;  ///< These are the poses of the link itself.
};

/// Whether the ball is proved to meet a leaf or a member of a cluster.
bool ball_meets(const BodyView& body, Index leaf, const Ball& ball);

}  // namespace clearway::detail
