// A scene in the forms that other libraries take.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "clearway/scene.hpp"

namespace clearway::bench {

/// Each body as one mesh, with 128 sides to a circle.
struct SceneMeshes {
  explicit SceneMeshes(const Scene& scene);

  Bounds bounds;
  Mesh gripper;
  Mesh obstacles;
};

/// A primitive, one of Clearway's convex pieces, or a shell that is not convex.
struct Member {
  Mesh mesh{};  ///< With the pose applied.
  Eigen::AlignedBox3d box{};
  std::optional<Shape> primitive{};
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();  ///< It places a primitive.
  std::optional<Mesh> hull{};                              ///< Without triangles if it is flat.

  bool is_convex() const { return primitive || hull; }
};

struct SceneMembers {
  /// Splits a shell that is not convex into flat polygons if it has at most so many triangles.
  SceneMembers(const Scene& scene, std::size_t polygon_limit);

  Bounds bounds;
  std::vector<Member> gripper;
  std::vector<Member> obstacles;
  std::string suffix;  ///< For the name of a set-up.
};

/// With small shells whole and, where that differs, as polygons.
std::vector<SceneMembers> member_choices(const Scene& scene);

/// The parts' primitives and whole shells, in the frame that they are given in.
std::vector<Member> whole_members(const std::vector<Part>& parts, double tolerance);

/// The convex hull of them all.
Member hull_member(const std::vector<Member>& members);

inline Eigen::AlignedBox3d placed_box(const Eigen::AlignedBox3d& box,
                                      const Eigen::Isometry3d& pose) {
  const Eigen::Vector3d centre = pose * box.center();
  const Eigen::Vector3d half = pose.linear().cwiseAbs() * box.sizes() / 2;
  return {centre - half, centre + half};
}

/// Finds the pairs of members whose boxes meet, without a broad phase's updates.
class BoxCull {
 public:
  explicit BoxCull(const SceneMembers& scene);

  /// Whether `meet(gripper member, obstacle member)` holds for any.
  template <class Meet>
  bool any_pair(const Eigen::Vector3d& position, const Meet& meet) const {
    return any_where([&](const Eigen::AlignedBox3d& sum) { return sum.contains(position); }, meet);
  }

  template <class Meet>
  bool any_pair(const Eigen::Vector3d& from, const Eigen::Vector3d& to, const Meet& meet) const {
    const Eigen::Array3d inverse = (to - from).array().inverse().min(1e100).max(-1e100);
    const auto is_crossed = [&](const Eigen::AlignedBox3d& sum) {
      const Eigen::Array3d a = (sum.min() - from).array() * inverse;
      const Eigen::Array3d b = (sum.max() - from).array() * inverse;
      return std::max(a.min(b).maxCoeff(), 0.0) <= std::min(a.max(b).minCoeff(), 1.0);
    };
    return any_where(is_crossed, meet);
  }

  /// With the gripper turned. Its members' boxes are turned only once its whole box meets another.
  template <class Meet>
  bool any_pair_at(const Eigen::Isometry3d& pose, const Meet& meet) const {
    const auto placed = [&](const Eigen::AlignedBox3d& box) { return placed_box(box, pose); };
    const Eigen::AlignedBox3d whole = placed(gripper_);
    bool are_placed = false;
    for (std::size_t o = 0; o < obstacles_.size(); ++o) {
      if (!whole.intersects(obstacles_[o])) continue;
      if (!std::exchange(are_placed, true)) std::ranges::transform(parts_, placed_.begin(), placed);
      for (std::size_t g = 0; g < part_count_; ++g) {
        if (placed_[g].intersects(obstacles_[o]) && meet(g, o)) return true;
      }
    }
    return false;
  }

 private:
  template <class Reaches, class Meet>
  bool any_where(const Reaches& reaches, const Meet& meet) const {
    for (std::size_t o = 0; o < whole_.size(); ++o) {
      if (!reaches(whole_[o])) continue;
      for (std::size_t g = 0; g < part_count_; ++g) {
        if (reaches(pairs_[o * part_count_ + g]) && meet(g, o)) return true;
      }
    }
    return false;
  }

  // The positions at which boxes meet: the whole gripper's and each obstacle's, and each pair's.
  std::vector<Eigen::AlignedBox3d> whole_;
  std::vector<Eigen::AlignedBox3d> pairs_;
  std::size_t part_count_;
  Eigen::AlignedBox3d gripper_;
  std::vector<Eigen::AlignedBox3d> parts_;
  std::vector<Eigen::AlignedBox3d> obstacles_;
  mutable std::vector<Eigen::AlignedBox3d> placed_;
};

}  // namespace clearway::bench
