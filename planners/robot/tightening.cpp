// A round moves the corners toward the shortest path that keeps clear of some tangent planes, which
// is a small quadratic program. Where that path is blocked, the pair at fault adds its plane, and
// the round tries again with a shorter move.
#include "planners/robot/tightening.hpp"

#include "planners/sampling/shortener.hpp"

namespace clearway::detail {
namespace {

Joints point_on(View<Joints> path, Index segment, double t) {
  return path[segment] + (path[segment + 1] - path[segment]) * t;
}

/// The path with the least sum of each segment's squared length over its former length. That is
/// never longer than a former path that keeps to the planes.
class TautString {
 public:
  explicit TautString(View<Joints> former) : corners_(former.begin(), former.end()) {
    // No segment counts as having no length, or it could never grow.
    const double least = length_along(former) / 4096;
    arcs_.push_back(0);
    for (std::size_t i = 1; i < former.size(); ++i)
      arcs_.push_back(arcs_.back() + (former[i] - former[i - 1]).norm() + least);
    for (std::size_t i = 1; i + 1 < former.size(); ++i)
      corners_[i] = former.front() + (former.back() - former.front()) * (arcs_[i] / arcs_.back());
  }

  const Vector<Joints>& corners() const { return corners_; }

  /// The point at `t` of a segment must have `normal . point >= level`. It may miss that by about
  /// `error`. Returns false if no corner moves that point.
  bool add_plane(Index segment, double t, const Joints& normal, double level, double error) {
    Plane plane{segment, t, normal, level};
    for (Index corner = 0; corner < arcs_.size(); ++corner)
      plane.responses.push_back(
          std::lerp(response(segment, corner), response(segment + 1, corner), t));
    plane.own_response =
        std::lerp(plane.responses[segment], plane.responses[segment + 1], t) * normal.squaredNorm();
    if (!(plane.own_response > 1e-12)) return false;
    planes_.push_back(std::move(plane));
    constexpr int most_sweeps = 30;
    for (int sweep = 0; sweep < most_sweeps && push_corners() > error;) ++sweep;
    return true;
  }

 private:
  struct Plane {
    Index segment;
    double t;
    Joints normal;
    double level;
    Vector<double> responses{};  ///< How far each corner moves for a unit of force on the point.
    double own_response = 0;
    double force = 0;
  };

  /// A string that is held at both ends gives way by this much at one corner, for a unit of force
  /// on another.
  double response(Index a, Index b) const {
    return arcs_[lesser(a, b)] * (1 - arcs_[greater(a, b)] / arcs_.back());
  }

  /// One sweep of Hildreth's method. Returns the largest correction.
  double push_corners() {
    double largest = 0;
    for (Plane& plane : planes_) {
      const double lack =
          plane.level - plane.normal.dot(point_on(corners_, plane.segment, plane.t));
      const double change = greater(lack / plane.own_response, -plane.force);
      if (change == 0) continue;
      plane.force += change;
      for (std::size_t i = 1; i + 1 < corners_.size(); ++i)
        corners_[i] += plane.normal * (change * plane.responses[i]);
      largest = greater(largest, std::fabs(change) * plane.own_response);
    }
    return largest;
  }

  Vector<Joints> corners_;
  Vector<double> arcs_;
  Vector<Plane> planes_;
};

class Tightener {
 public:
  Tightener(const JointCoordinates& coordinates, Vector<Joints>& path, const StopTest& stop)
      : coordinates_(coordinates),
        space_(coordinates.space()),
        path_(path),
        stop_(stop),
        // A corner on the end of a joint's range would leave its blend no room.
        inset_((coordinates.most() - coordinates.least()).cwiseMin(full_turn) / 200) {}

  void run() {
    pull();
    // A part of a way that bends is not the way between its ends.
    if (space_.tilt() != nullptr) return;
    const std::size_t count = path_.size();
    cut_corners_of(coordinates_, path_, worth_a_round * length_along(path_),
                   [&](std::size_t /*corner*/, const Joints& a, const Joints& b) {
                     return coordinates_.is_free(a, b);
                   });
    if (path_.size() > count) pull();
  }

 private:
  /// Another round, or another corner, must save this share of the length.
  static constexpr double worth_a_round = 0.03;
  static constexpr int most_rounds = 12;
  static constexpr int most_planes = 20;

  void pull() {
    for (int round = 0; round < most_rounds && path_.size() > 2 && !stop_(); ++round) {
      const double length = length_along(path_);
      if (!move_corners(length) || length_along(path_) > (1 - worth_a_round) * length) return;
    }
  }

  bool move_corners(double length) {
    TautString string(path_);
    Vector<Joints> trial = path_;
    Index segment = size_of(path_) - 2;
    double share = 0.7;
    for (int planes = 0; planes < most_planes; ++planes, share *= 0.9) {
      for (std::size_t i = 1; i + 1 < path_.size(); ++i) {
        trial[i] = (path_[i] + (string.corners()[i] - path_[i]) * share)
                       .cwiseMax(coordinates_.least() + inset_)
                       .cwiseMin(coordinates_.most() - inset_);
        if (space_.tilt() != nullptr) trial[i] = coordinates_.levelled(trial[i], 0.3);
      }
      if (!(length_along(trial) < (1 - worth_a_round / 6) * length)) return false;
      const Blockage blockage = blockage_of(trial, segment);
      if (!blockage.blocked()) {
        path_ = std::move(trial);
        return true;
      }
      if (!add_plane(string, trial, segment, blockage)) share /= 2;
    }
    return false;
  }

  /// It begins with the segment that was blocked last, and leaves `segment` at the one that is now.
  Blockage blockage_of(const Vector<Joints>& trial, Index& segment) const {
    const Index count = size_of(trial) - 1;
    for (Index tested = 0; tested < count; ++tested, segment = (segment + count - 1) % count) {
      const Blockage blockage = coordinates_.blockage_on_way(trial[segment], trial[segment + 1]);
      if (blockage.blocked()) return blockage;
    }
    return {};
  }

  /// The plane is taken near where the blocked point left free space.
  bool add_plane(TautString& string, const Vector<Joints>& trial, Index segment,
                 Blockage blockage) const {
    constexpr int halvings = 3;
    const double t = blockage.t;
    Joints free = coordinates_.levelled(point_on(path_, segment, t));
    Joints blocked = coordinates_.levelled(point_on(trial, segment, t));
    const Joints off_way = point_on(trial, segment, t) - blocked;
    for (int step = 0; step < halvings; ++step) {
      const Joints middle = (free + blocked) / 2;
      const Blockage here = space_.blockage(middle);
      (here.blocked() ? blocked : free) = middle;
      if (here.blocked()) blockage = here;
    }
    const std::optional<DistanceSlope> room = space_.room_at(free, blockage);
    if (!room) return false;
    // Some room lets the points beside this one pass too. Near an end, it cannot be had.
    const double from_ends = lesser((free - path_.front()).norm(), (free - path_.back()).norm());
    const double full_room = lesser(space_.reach(), 8 * space_.link_size()) / 80;
    const double wanted = full_room * lesser(from_ends, 1.0);
    const Joints& normal = room->gradient;
    const double level = greater(normal.dot(free) + wanted - room->distance, normal.dot(blocked));
    return string.add_plane(segment, t, normal, level + normal.dot(off_way), full_room / 30);
  }

  const JointCoordinates& coordinates_;
  const JointSpace& space_;
  Vector<Joints>& path_;
  const StopTest& stop_;
  Joints inset_;
};

}  // namespace

void tighten(const JointCoordinates& space, Vector<Joints>& path, const Joints& periods,
             const StopTest& stop) {
  take_shortcuts(path, [&](std::size_t from, std::size_t to) {
    return !stop() && space.can_join(path[from], nearest_alike(path[to], path[from], periods));
  });
  for (std::size_t i = 1; i < path.size(); ++i)
    path[i] = nearest_alike(path[i], path[i - 1], periods);
  if (path.size() > 2) Tightener(space, path, stop).run();
  space.add_corners(path);
  if (path.size() < 3 || stop()) return;
  constexpr double worth_a_corner = 0.02;
  Shortener(space, path, worth_a_corner).drop_and_merge();
  PartialShortcuts(space, path).unwind_at_once();
}

}  // namespace clearway::detail
