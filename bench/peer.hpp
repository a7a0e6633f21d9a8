// What another library must answer to be measured. None knows a clearance, and a mesh is a surface.
#pragma once

#include <bit>
#include <memory>
#include <numbers>
#include <string>
#include <vector>

#include "clearway/scene.hpp"

namespace clearway::bench {

/// Whether the test holds between the ends of so many equal steps, coarse to fine.
template <class Test>
bool all_between(double least_steps, const Test& test) {
  const auto steps = static_cast<unsigned>(std::ceil(least_steps));
  for (unsigned stride = std::bit_floor(steps); stride > 0; stride /= 2) {
    for (unsigned i = stride; i < steps; i += 2 * stride) {
      if (!test(static_cast<double>(i) / steps)) return false;
    }
  }
  return true;
}

/// Tests motions, by samples or continuously.
class Sweeper {
 public:
  explicit Sweeper(std::string name) : name_(std::move(name)) {}
  Sweeper(const Sweeper&) = delete;
  Sweeper& operator=(const Sweeper&) = delete;
  virtual ~Sweeper() = default;

  const std::string& name() const { return name_; }
  virtual bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const = 0;

 private:
  std::string name_;
};

/// Tests positions.
class Peer : public Sweeper {
 public:
  Peer(std::string name, const Bounds& bounds)
      : Sweeper(std::move(name)), resolution_(0.01 * (bounds.max - bounds.min).norm()) {}

  virtual bool is_free(const Eigen::Vector3d& position) const = 0;

  /// The gripper is turned from the scene's orientation, and then moved.
  virtual bool is_free_at(const Eigen::Isometry3d& pose) const = 0;

  /// As OMPL samples by default: the end, then steps of 1% of the diagonal, coarse to fine.
  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const final {
    return is_free(to) && all_between((to - from).norm() / resolution_,
                                      [&](double t) { return is_free(from + (to - from) * t); });
  }

  /// The same with an even turn, in steps that are also at most 1% of half a turn, as OMPL's are.
  bool is_free_turning(const Eigen::Isometry3d& from, const Eigen::Vector3d& step,
                       const Eigen::AngleAxisd& turn) const {
    const auto is_free_there = [&](double t) {
      Eigen::Isometry3d pose = from;
      pose.translation() += step * t;
      pose.linear() = Eigen::AngleAxisd(turn.angle() * t, turn.axis()) * from.linear();
      return is_free_at(pose);
    };
    return is_free_there(1) &&
           all_between(std::max(step.norm() / resolution_,
                                std::abs(turn.angle()) / (0.01 * std::numbers::pi)),
                       is_free_there);
  }

 private:
  double resolution_;
};

}  // namespace clearway::bench
