// A link's convex hull against an obstacle or another link's hull, by GJK. Only a gap is proved.
#pragma once

#include "body/bvh_item.hpp"
#include "robot/query/doubts.hpp"

namespace clearway::detail {

/// The hull of a link at the ends of a step. With the deviation, it holds the link throughout.
template <std::size_t Count>
class SweptHull {
 public:
  /// `poses` are those of the link's frame.
  SweptHull(const MountedLink& link, const Ends<FloatPose, Count>& poses)
      : link_(link), frames_(poses) {}

  /// Whether it is proved to be more than `reach` from the item.
  bool avoids(const BvhItem& item, double reach);
  /// The same for another link, from whose frame the poses are seen.
  bool avoids(const MountedLink& other, double reach);

 private:
  template <class Support>
  bool avoids(const Support& fixed_support, Vec3 fixed_centre, double reach);

  const MountedLink& link_;
  const Ends<FloatPose, Count>& frames_;
  Vec3 normal_{};  ///< Neighbouring items are mostly missed across the same plane.
};

}  // namespace clearway::detail
