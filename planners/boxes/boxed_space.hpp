// What the complete search by boxes needs of a space. That has up to four coordinates, and those
// that it lacks stay at 0.
#pragma once

#include <Eigen/Core>

#include "util/portable.hpp"

namespace clearway::detail {

using Four = Eigen::Vector4d;

/// The points within `half` of `centre`, in each coordinate.
struct CoordinateBox {
  Four centre;
  Four half;
};

class BoxedSpace {
 public:
  struct Verdict {
    Index blocker = no_index;  ///< It stands for what is proved to block all of the box.
    int axis = -1;             ///< Or else this is where to halve the box, if it matters.
  };

  /// These bounds may be infinite.
  Four least;
  Four most;
  /// A full turn of these coordinates leaves everything where it was.
  std::array<bool, 4> is_angle{};
  double tolerance = 0;

  /// This leaves out the margin that segments keep.
  virtual bool is_free(const Four& point) const = 0;
  virtual bool is_free(const Four& from, const Four& to) const = 0;
  /// The box's centre is blocked.
  virtual Verdict judge(const CoordinateBox& box) const = 0;
  /// Where to halve a box whose centre is free, or -1 if that does not matter.
  virtual int axis_to_halve(const CoordinateBox& /*box*/) const { return -1; }

  /// The most that a point of a moving body goes between a box's centre and a corner.
  virtual double reach_of(const Four& half) const = 0;
  virtual int longest_axis(const Four& half) const = 0;

 protected:
  ~BoxedSpace() = default;
};

}  // namespace clearway::detail
