#include "planners/turning/wrist_taut.hpp"

#include <algorithm>

#include "planners/search/puller.hpp"

namespace clearway::detail {
namespace {

/// The space as the puller sees it: the fourth number is the angle times the lever.
class LeveredSpace {
 public:
  explicit LeveredSpace(const PoseSpace<Vec4>& space)
      : space_(space), turn_(space.whole().whole().turn()) {}

  template <class Pull>
  void apply(Vector<Vec4>& path, const Pull& pull) const {
    for (Vec4& pose : path) pose.angle *= space_.lever();
    pull(Puller(*this, path));
    for (Vec4& pose : path) pose = pose_at(pose);
  }

  bool has_margin() const { return space_.margin() > space_.whole().whole().tolerance(); }
  bool is_free(const Vec4& point) const { return is_free(point, point); }
  /// The puller moves the last point, so a walk through the slices from there ends sooner.
  bool is_free(const Vec4& from, const Vec4& to) const {
    return space_.is_free(pose_at(to), pose_at(from));
  }
  Vec4 clamped(const Vec4& point) const {
    return {space_.clamped(point.position),
            std::clamp(point.angle, turn_.min * space_.lever(), turn_.max * space_.lever())};
  }

 private:
  Vec4 pose_at(const Vec4& point) const { return {point.position, point.angle / space_.lever()}; }

  const PoseSpace<Vec4>& space_;
  const Turn& turn_;
};

double turning_of(View<Vec4> path) {
  double turning = 0;
  for (std::size_t i = 1; i < path.size(); ++i) turning += angle_between(path[i - 1], path[i]);
  return turning;
}

/// Gives the corners of a stretch other angles, if that turns less and is free. `angle_at(pose,
/// share)` takes the share of the stretch's length before it.
template <class AngleAt>
bool try_angles(const PoseSpace<Vec4>& space, std::span<Vec4> stretch, const AngleAt& angle_at) {
  Vector<double> lengths{0};
  for (std::size_t i = 1; i < stretch.size(); ++i)
    lengths.push_back(lengths.back() + norm(stretch[i].position - stretch[i - 1].position) + 1e-12);
  Vector<Vec4> trial(stretch.begin(), stretch.end());
  for (std::size_t i = 1; i + 1 < trial.size(); ++i)
    trial[i].angle = angle_at(i, trial[i - 1].angle, lengths[i] / lengths.back());
  if (turning_of(trial) > turning_of(stretch) - 1e-9) return false;
  for (std::size_t i = 1; i < trial.size(); ++i) {
    if (!space.is_free(trial[i - 1], trial[i])) return false;
  }
  std::ranges::copy(trial, stretch.begin());
  return true;
}

/// A turn there and back adds too little length for the puller to mind it. Longer stretches first.
void unwind(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  constexpr std::size_t longest_stretch = 8;
  for (std::size_t count = path.size(); count > 2; count = lesser(count - 1, longest_stretch)) {
    for (std::size_t first = 0; first + count <= path.size(); ++first) {
      const std::span<Vec4> stretch = std::span(path).subspan(first, count);
      const double from = stretch.front().angle;
      const double to = stretch.back().angle;
      if (turning_of(stretch) < std::fabs(to - from) + 1e-9) continue;
      const auto evenly = [&](std::size_t, double, double share) {
        return from + (to - from) * share;
      };
      if (try_angles(space, stretch, evenly)) continue;
      for (const double share : {1.0, 0.5, 0.25}) {
        const auto onward = [&](std::size_t i, double before, double) {
          const double held = std::clamp(stretch[i].angle, lesser(before, to), greater(before, to));
          return share == 1 ? held : stretch[i].angle + (held - stretch[i].angle) * share;
        };
        if (try_angles(space, stretch, onward)) break;
      }
    }
  }
}

double& number_of(Vec4& pose, int number) {
  return *std::array{&pose.position.x, &pose.position.y, &pose.position.z, &pose.angle}[number];
}

/// Moves one number of a stretch's corners toward where it changes evenly along the way that the
/// other three take. It must be free, and gain so much length.
void even_out(const PoseSpace<Vec4>& space, std::span<Vec4> stretch, int number, double gain) {
  Vector<Vec4> trial(stretch.begin(), stretch.end());
  const double limit = space.length_of(trial) - gain;
  const double first = number_of(stretch.front(), number);
  const double last = number_of(stretch.back(), number);
  for (Vec4& pose : trial) number_of(pose, number) = 0;
  Vector<double> lengths(trial.size());
  for (std::size_t i = 1; i < trial.size(); ++i)
    lengths[i] = lengths[i - 1] + space.gap(trial[i - 1], trial[i]) + 1e-12;
  for (const double share : {1.0, 0.5}) {
    std::ranges::copy(stretch, trial.begin());
    for (std::size_t i = 1; i + 1 < trial.size(); ++i) {
      double& value = number_of(trial[i], number);
      value = std::lerp(value, std::lerp(first, last, lengths[i] / lengths.back()), share);
    }
    if (space.length_of(trial) > limit) return;
    const auto is_blocked = [&](const Vec4& from, const Vec4& to) {
      return !space.is_free(from, to);
    };
    if (std::ranges::adjacent_find(trial, is_blocked) != trial.end()) continue;
    std::ranges::copy(trial, stretch.begin());
    return;
  }
}

/// Corners that wrap an edge can slide along it only together, which the puller never tries.
void slide_corners(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  constexpr std::size_t longest_stretch = 6;
  const double gain = 0.005 * space.length_of(path);
  for (std::size_t count = path.size(); count > 2; count = lesser(count - 1, longest_stretch)) {
    for (std::size_t first = 0; first + count <= path.size(); ++first) {
      const std::span<Vec4> stretch = std::span(path).subspan(first, count);
      if (space.length_of(stretch) - gain < space.gap(stretch.front(), stretch.back())) continue;
      for (int number = 0; number < 4; ++number) even_out(space, stretch, number, gain);
    }
  }
}

}  // namespace

void straighten(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  LeveredSpace(space).apply(path, [](auto puller) { puller.thin_out(); });
  slide_corners(space, path);
}

void pull_taut(const PoseSpace<Vec4>& space, Vector<Vec4>& path, const StopTest& stop) {
  straighten(space, path);
  LeveredSpace(space).apply(path, [&](auto puller) { puller.pull(stop); });
  unwind(space, path);
}

void thin_out(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  LeveredSpace(space).apply(path, [](auto puller) { puller.thin_out(); });
  unwind(space, path);
}

}  // namespace clearway::detail
