#include "planners/turning/wrist_taut.hpp"

#include <algorithm>

#include "planners/search/puller.hpp"

namespace clearway::detail {
namespace {

/// The space as the puller sees it: the fourth number is the angle times the lever.
class LeveredSpace {
 public:
  explicit LeveredSpace(const PoseSpace<Vec4>& space)
      : space_(space), turn_(space.whole().whole().turn()), per_lever_(1 / space.lever()) {}

  template <class Pull>
  void apply(Vector<Vec4>& path, const Pull& pull) const {
    for (Vec4& pose : path) pose.angle *= space_.lever();
    pull(Puller(*this, path));
    for (Vec4& pose : path) pose = pose_at(pose);
  }

  bool has_margin() const { return space_.margin() > space_.whole().whole().tolerance(); }
  bool keeps_parts_free() const { return space_.has_path_margin(); }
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
  Vec4 pose_at(const Vec4& point) const { return {point.position, point.angle * per_lever_}; }

  const PoseSpace<Vec4>& space_;
  const Turn& turn_;
  double per_lever_;  ///< Exact, since the lever is a power of two.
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

/// Corners that wrap an edge can slide along it only together, which the puller never tries.
class CornerSlider {
 public:
  CornerSlider(const PoseSpace<Vec4>& space, Vector<Vec4>& path)
      : space_(space),
        path_(path),
        gain_(0.005 * space.length_of(path)),
        trial_(path.size()),
        lengths_(path.size()) {}

  void slide() {
    constexpr std::size_t longest_stretch = 6;
    for (std::size_t count = path_.size(); count > 2; count = lesser(count - 1, longest_stretch)) {
      for (std::size_t first = 0; first + count <= path_.size(); ++first) {
        const std::span<Vec4> stretch = std::span(path_).subspan(first, count);
        double limit = space_.length_of(stretch) - gain_;
        if (limit < space_.gap(stretch.front(), stretch.back())) continue;
        for (const Vec4& unit : units) {
          if (even_out(stretch, unit, limit)) limit = space_.length_of(stretch) - gain_;
        }
      }
    }
  }

 private:
  static constexpr std::array<Vec4, 4> units{
      {{{1, 0, 0}, 0}, {{0, 1, 0}, 0}, {{0, 0, 1}, 0}, {{0, 0, 0}, 1}}};

  /// Moves one number of a stretch's corners toward where it changes evenly along the way that the
  /// other three take, if that is free and no longer than `limit`.
  bool even_out(std::span<Vec4> stretch, const Vec4& unit, double limit) {
    const auto others = [&](const Vec4& pose) { return pose - unit * dot(pose, unit); };
    double length = 0;
    for (std::size_t i = 1; i < stretch.size(); ++i)
      lengths_[i] = length += space_.gap(others(stretch[i - 1]), others(stretch[i])) + 1e-12;
    const double first = dot(stretch.front(), unit);
    const double last = dot(stretch.back(), unit);
    // No change of this number makes it shorter than the even one.
    const double rise = space_.gap(unit * first, unit * last);
    if (length * length + rise * rise > limit * limit) return false;

    const std::span<Vec4> trial = std::span(trial_).first(stretch.size());
    trial.front() = stretch.front();
    trial.back() = stretch.back();
    for (const double share : {1.0, 0.5}) {
      for (std::size_t i = 1; i + 1 < trial.size(); ++i) {
        const double even = std::lerp(first, last, lengths_[i] / length);
        trial[i] = others(stretch[i]) + unit * std::lerp(dot(stretch[i], unit), even, share);
      }
      if (share < 1 && space_.length_of(trial) > limit) return false;
      if (!is_free(trial, stretch)) continue;
      std::ranges::copy(trial, stretch.begin());
      return true;
    }
    return false;
  }

  /// It begins with the segment that moved most, which is the likeliest to be blocked.
  bool is_free(View<Vec4> trial, View<Vec4> former) const {
    const auto moved = [&](std::size_t i) {
      return squared_norm(trial[i - 1] - former[i - 1] + trial[i] - former[i]);
    };
    std::size_t most = 1;
    for (std::size_t i = 2; i < trial.size(); ++i) most = moved(i) > moved(most) ? i : most;
    if (!space_.is_free(trial[most - 1], trial[most])) return false;
    for (std::size_t i = 1; i < trial.size(); ++i) {
      if (i != most && !space_.is_free(trial[i - 1], trial[i])) return false;
    }
    return true;
  }

  const PoseSpace<Vec4>& space_;
  Vector<Vec4>& path_;
  double gain_;  ///< The least that is worth a query.
  Vector<Vec4> trial_;
  Vector<double> lengths_;
};

}  // namespace

void straighten(const PoseSpace<Vec4>& space, Vector<Vec4>& path) {
  LeveredSpace(space).apply(path, [](auto puller) { puller.thin_out(); });
  CornerSlider(space, path).slide();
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
