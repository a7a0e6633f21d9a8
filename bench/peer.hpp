// What another library must answer to be measured. None knows a clearance, and a mesh is a surface.
#pragma once

#include <bit>
#include <memory>
#include <string>
#include <vector>

#include "clearway/scene.hpp"

namespace clearway::bench {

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

  /// As OMPL samples by default: the end, then steps of 1% of the diagonal, coarse to fine.
  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const final {
    if (!is_free(to)) return false;
    const auto steps = static_cast<unsigned>(std::ceil((to - from).norm() / resolution_));
    for (unsigned stride = std::bit_floor(steps); stride > 0; stride /= 2) {
      for (unsigned i = stride; i < steps; i += 2 * stride) {
        if (!is_free(from + (to - from) * i / steps)) return false;
      }
    }
    return true;
  }

 private:
  double resolution_;
};

}  // namespace clearway::bench
