// The poses of a wrist as a space of four coordinates, for the code in planners/sampling.
#pragma once

#include "planners/sampling/rrt_connect.hpp"
#include "planners/sampling/shortener.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// The fourth coordinate is the angle times the rotation weight. That is a power of two, so it is
/// exact.
class WristCoordinates {
 public:
  using Point = Eigen::Vector4d;

  /// The space outlives it.
  explicit WristCoordinates(const PoseSpace<Vec4>& space)
      : space_(space),
        per_rotation_weight_(1 / space.rotation_weight()),
        least_(point_of({space.whole().bounds().min, space.whole().stops().begin})),
        most_(point_of({space.whole().bounds().max, space.whole().stops().end})) {}

  const Point& least() const { return least_; }
  const Point& most() const { return most_; }
  static Eigen::Index first_angle() { return 3; }
  bool keeps_parts_free() const { return space_.has_path_margin(); }
  bool has_wide_margin() const { return space_.has_wide_margin(); }
  bool is_heavy() const { return space_.is_heavy(); }
  bool is_free(const Point& point) const { return space_.whole().is_free(pose_at(point)); }

  /// The last point is mostly the new one, so a walk through the slices from there ends sooner.
  bool is_free(const Point& from, const Point& to) const {
    return space_.is_free(pose_at(to), pose_at(from));
  }

  Point point_of(const Vec4& pose) const {
    return to_four(to_eigen(pose.position), pose.angle * space_.rotation_weight());
  }

  Vector<Point> points_of(View<Vec4> poses) const {
    Vector<Point> points(poses.size());
    std::ranges::transform(poses, points.begin(), [&](const Vec4& pose) { return point_of(pose); });
    return points;
  }

  Vector<Vec4> poses_at(View<Point> points) const {
    Vector<Vec4> poses(points.size());
    std::ranges::transform(points, poses.begin(),
                           [&](const Point& point) { return pose_at(point); });
    return poses;
  }

  /// A search whose samples have their angles within `angles`. This object outlives it.
  RrtConnect<WristCoordinates> trees(const Vec4& start, View<Vec4> goals, Interval angles) const {
    constexpr double step_share = 0.25;
    Sampler sampler(*this, point_of(start), point_of(goals[0]));
    sampler.keep_angles_between(point_of({{}, angles.begin}), point_of({{}, angles.end}));
    return {*this, point_of(start), points_of(goals), sampler,
            step_share * norm(space_.whole().bounds().size())};
  }

  /// Calls `step(shortener, points)` on the path's points.
  template <class Step>
  void shorten(Vector<Vec4>& path, const Step& step) const {
    Vector<Point> points = points_of(path);
    step(Shortener(*this, points), points);
    path = poses_at(points);
  }

 private:
  Vec4 pose_at(const Point& point) const {
    return {{point.x(), point.y(), point.z()}, point.w() * per_rotation_weight_};
  }

  const PoseSpace<Vec4>& space_;
  double per_rotation_weight_;
  Point least_;
  Point most_;
};

}  // namespace clearway::detail
