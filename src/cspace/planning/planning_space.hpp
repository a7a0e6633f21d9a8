// What the planners may know of a space. It shows them neither trees nor the planes of cells.
#pragma once

#include <Eigen/Core>
#include <any>

#include "cspace/grid/grid_shape.hpp"
#include "cspace/planning/open_voxels.hpp"
#include "util/interruption.hpp"

namespace clearway {
class ConfigurationSpace;
}

namespace clearway::detail {

struct Space;
struct SpaceView;

/// Positions are in world coordinates. The space outlives it.
class PlanningSpace {
 public:
  explicit PlanningSpace(const ConfigurationSpace& space);

  const OccupancyGrid& grid() const { return grid_; }
  const Aabb& bounds() const { return grid_.bounds; }
  bool is_heavy() const;
  bool has_images() const;
  double clearance() const;
  double tolerance() const { return tolerance_; }

  /// The same space for all tests below, with a clearance that is larger by `margin`. Its grid
  /// stays as it is, so a free voxel no longer proves anything.
  PlanningSpace with_margin(double margin) const;
  bool has_margin() const { return margin_ > 0; }

  bool is_free(Vec3 position) const;
  /// `margin` adds to the clearance.
  bool is_free(const Vec3& from, const Vec3& to, double margin) const {
    return segment_is_free_(view_, from, to, margin_ + margin) &&
           (margin_ == 0 || is_free_beyond_cells(from, to, margin));
  }
  /// Quicker than `is_free`, but also false for a segment that only comes near an obstacle.
  bool is_plainly_free(const Vec3& from, const Vec3& to, double margin) const {
    return segment_is_plainly_free_(view_, from, to, margin_ + margin) &&
           (margin_ == 0 || is_free_beyond_cells(from, to, margin));
  }

  /// Whether all voxels that a segment passes are free. It may miss one that the segment only
  /// grazes, so it proves nothing.
  bool stays_in_free_voxels(const Vec3& from, const Vec3& to) const;

  /// Whether a Bezier curve that is free keeps this distance from all obstacles. It may say no
  /// where there is 2% more.
  bool keeps_distance(View<Eigen::Vector3d> control_points, double distance) const;

  struct Nearest {
    double distance;  ///< Or the limit, if that is less.
    Vec3 gradient;    ///< A unit vector, or zero at the limit and in contact.
  };
  /// Measures from a free position to an obstacle that is at most a ninth farther than the nearest.
  Nearest nearest(Vec3 position, double limit) const;

  /// The obstacles that block these positions, in rising order. Of many, it asks at an even sample.
  Vector<Index> obstacles_at(View<Vec3> positions) const;

  /// A space keeps one object for the planners, which the first call makes from its grid. All calls
  /// name the same type. Any thread may call it.
  template <class Kept>
  const Kept& kept() const {
    return std::any_cast<const Kept&>(
        keep([](const OccupancyGrid& grid) { return std::any(Kept(grid)); }));
  }

 private:
  friend class ObstructionFinder;
  friend std::optional<OpenVoxels> finer_open_voxels(const PlanningSpace&, double, std::size_t);
  using SegmentTest = bool (*)(const SpaceView&, const Vec3&, const Vec3&, double);

  const std::any& keep(std::any (*make)(const OccupancyGrid&)) const;

  /// Obstacles that the gripper cannot reach from within the bounds have no cell, but can be within
  /// a margin.
  bool is_free_beyond_cells(const Vec3& from, const Vec3& to, double margin) const;

  const Space& space_;
  const SpaceView& view_;
  OccupancyGrid grid_;
  double tolerance_;
  double margin_ = 0;
  SegmentTest segment_is_free_;
  SegmentTest segment_is_plainly_free_;
};

}  // namespace clearway::detail
