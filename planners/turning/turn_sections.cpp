#include "planners/turning/turn_sections.hpp"

#include "math/eigen.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// In radians. A quaternion rounds by 1e-16.
constexpr double turn_noise = 1e-13;

/// Some waypoints in a row, as angles about one axis from the first of them.
struct AxisFit {
  Eigen::Vector3d axis;
  Vector<double> angles;
  double miss = 0;  ///< No waypoint's orientation is off by more.
};

class SectionCutter {
 public:
  SectionCutter(const TurningSpace& space, const Course<7>& whole, bool keeps_lines)
      : space_(space), whole_(whole), keeps_lines_(keeps_lines) {}

  Vector<TurnSection> run() {
    const double most_miss = space_.whole().tolerance() / 4 / lever_of(space_);
    Index first = 0;
    do {
      AxisFit fit = longest_fit(first, most_miss);
      if (fit.miss > turn_noise && !is_free(first, fit)) fit = longest_fit(first, turn_noise);
      add(first, fit);
      first += size_of(fit.angles) - 1;
    } while (first < whole_.segment_count());
    return std::move(sections_);
  }

 private:
  Eigen::Vector3d position_at(Index i) const { return whole_.waypoints[i].head<3>(); }
  Eigen::Quaterniond orientation_at(Index i) const {
    return Eigen::Quaterniond(whole_.waypoints[i].tail<4>().data());
  }

  /// The last waypoint must be met exactly, since the next fit or the goal is there.
  std::optional<AxisFit> fit_about(const Eigen::Vector3d& axis, Index first, Index last,
                                   double most_miss) const {
    AxisFit fit{axis, {0}};
    for (Index i = first + 1; i <= last; ++i) {
      check_interruption(i);
      const Eigen::AngleAxisd step = shorter_turn(orientation_at(i - 1), orientation_at(i));
      const Eigen::Quaterniond turn = orientation_at(i) * orientation_at(first).conjugate();
      double angle = fit.angles.back();
      if (step.angle() > turn_noise)
        angle =
            nearest_alike(twist_about(axis, turn), angle + step.angle() * step.axis().dot(axis));
      const double miss = turn.angularDistance(Eigen::Quaterniond(Eigen::AngleAxisd(angle, axis)));
      if (miss > (i == last ? 100 * turn_noise : most_miss)) return std::nullopt;
      fit.angles.push_back(angle);
      fit.miss = greater(fit.miss, miss);
    }
    return fit;
  }

  std::optional<AxisFit> fit_between(Index first, Index last, double most_miss) const {
    const Eigen::AngleAxisd whole = shorter_turn(orientation_at(first), orientation_at(last));
    if (auto fit = fit_about(whole.axis(), first, last, most_miss)) return fit;
    // The two ends give no axis where the gripper turns there and back.
    Eigen::AngleAxisd widest = whole;
    for (Index i = first + 1; i < last; ++i) {
      const Eigen::AngleAxisd turn = shorter_turn(orientation_at(first), orientation_at(i));
      if (turn.angle() > widest.angle()) widest = turn;
    }
    return fit_about(widest.axis(), first, last, most_miss);
  }

  /// It doubles the count of segments, and then bisects.
  AxisFit longest_fit(Index first, double most_miss) const {
    const Index end = whole_.segment_count();
    Index reached = lesser(first + 1, end);
    AxisFit best = fit_between(first, reached, most_miss).value();
    for (Index failed = end + 1; reached + 1 < failed;) {
      const Index last = failed > end ? lesser(2 * reached - first, end) : (reached + failed) / 2;
      std::optional<AxisFit> fit = fit_between(first, last, most_miss);
      (fit ? reached : failed) = last;
      if (fit) best = std::move(*fit);
    }
    return best;
  }

  /// Only the segments between the exact orientations are proved so far.
  bool is_free(Index first, const AxisFit& fit) const {
    for (Index i = 0; i + 1 < fit.angles.size(); ++i) {
      const std::array segment{to_four(position_at(first + i), fit.angles[i]),
                               to_four(position_at(first + i + 1), fit.angles[i + 1])};
      if (!whole_.is_contact(first + i) &&
          !space_.is_free(segment, fit.axis, orientation_at(first), 0))
        return false;
    }
    return true;
  }

  void add(Index first, const AxisFit& fit) {
    const Index last = first + size_of(fit.angles) - 1;
    const Course<7> part = whole_.section(first, last);
    if (first == 0 || keeps_lines_ || !rest_angle(first, fit)) {
      sections_.push_back({{.waypoints = {to_four(position_at(first), 0)},
                            .pin_first = part.pin_first,
                            .contact_at_start = part.contact_at_start},
                           {}});
    }
    Course<4>& course = sections_.back().course;
    const double offset = course.waypoints.back().w();
    sections_.back().frames.push_back(
        {course.segment_count(), fit.axis,
         Eigen::AngleAxisd(-offset, fit.axis) * orientation_at(first)});
    for (Index i = first + 1; i <= last; ++i) {
      course.waypoints.push_back(to_four(position_at(i), offset + fit.angles[i - first]));
      if (i < last && std::ranges::binary_search(whole_.vias, i))
        course.vias.push_back(course.segment_count());
    }
    append(course.distances, part.distances);
    course.pin_last = part.pin_last;
    course.contact_at_goal = part.contact_at_goal;
  }

  /// Ends the last section with a pinned segment that does not turn, if there is room for one. A
  /// short one is added along the corner's tangent.
  bool rest_angle(Index waypoint, const AxisFit& next) {
    Course<4>& course = sections_.back().course;
    if (course.step(course.segment_count() - 1).w() != 0) {
      const Eigen::Vector3d here = position_at(waypoint);
      const Eigen::Vector3d ahead = position_at(waypoint + 1) - here;
      const Eigen::Vector3d tangent =
          (here - position_at(waypoint - 1)).normalized() + ahead.normalized();
      const double length = lesser(0.002, ahead.norm() / 8);
      if (length < 1e-5 || tangent.norm() < 0.5) return false;
      const Eigen::Vector3d end = here + tangent.normalized() * length;
      const auto is_free = [&](const Eigen::Vector4d& other) {
        return space_.is_free(std::array{to_four(end, 0), other}, next.axis,
                              orientation_at(waypoint), 0);
      };
      if (!is_free(to_four(here, 0)) || !is_free(to_four(here + ahead, next.angles[1])))
        return false;
      course.waypoints.push_back(to_four(end, course.waypoints.back().w()));
      if (!whole_.distances.empty()) course.distances.push_back(whole_.distance(waypoint));
    }
    course.pinned.push_back(course.segment_count() - 1);
    return true;
  }

  const TurningSpace& space_;
  const Course<7>& whole_;
  bool keeps_lines_;
  Vector<TurnSection> sections_;
};

}  // namespace

Vector<TurnSection> sections_of(const TurningSpace& space, const Course<7>& whole,
                                bool keeps_lines) {
  return SectionCutter(space, whole, keeps_lines).run();
}

}  // namespace clearway::detail
