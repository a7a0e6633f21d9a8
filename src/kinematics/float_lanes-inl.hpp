// Vectors and poses in the lanes of a CPU's vectors. Highway includes this file once for each
// instruction set, which has to have vectors of a fixed size.
#if defined(CLEARWAY_FLOAT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_FLOAT_LANES_INL
#undef CLEARWAY_FLOAT_LANES_INL
#else
#define CLEARWAY_FLOAT_LANES_INL
#endif

#include <hwy/highway.h>

#include "kinematics/float_pose.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using LaneTag = hn::CappedTag<float, block_width>;
using Floats = hn::Vec<LaneTag>;
/// A block of lanes is taken so many at a time.
inline constexpr Index lanes_at_once = hn::MaxLanes(LaneTag());

inline Floats in_all(float value) { return hn::Set(LaneTag(), value); }
inline Floats lanes_from(const float* first) { return hn::LoadU(LaneTag(), first); }

struct Vectors {
  Floats x, y, z;

  Vectors operator+(const Vectors& b) const { return {x + b.x, y + b.y, z + b.z}; }
  Vectors operator-(const Vectors& b) const { return {x - b.x, y - b.y, z - b.z}; }
  Vectors operator*(Floats s) const { return {x * s, y * s, z * s}; }
  Floats dot(const Vectors& b) const { return x * b.x + y * b.y + z * b.z; }
  Vectors cross(const Vectors& b) const {
    return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
  }
};

inline Vectors in_all(const Vec3f& v) { return {in_all(v.x), in_all(v.y), in_all(v.z)}; }

template <class Row>
Vectors lanes_from(const std::array<Row, 3>& block, Index first) {
  return {lanes_from(&block[0][first]), lanes_from(&block[1][first]), lanes_from(&block[2][first])};
}

template <class Row>
void store(const Vectors& v, std::array<Row, 3>& block, Index first) {
  hn::StoreU(v.x, LaneTag(), &block[0][first]);
  hn::StoreU(v.y, LaneTag(), &block[1][first]);
  hn::StoreU(v.z, LaneTag(), &block[2][first]);
}

/// A `FloatPose` in each lane.
struct Poses {
  Vectors x, y, z, origin;

  Vectors turn(const Vectors& v) const { return x * v.x + y * v.y + z * v.z; }
  Vectors turn_back(const Vectors& v) const { return {x.dot(v), y.dot(v), z.dot(v)}; }
  Vectors operator()(const Vectors& p) const { return origin + x * p.x + y * p.y + z * p.z; }
  Vectors undo(const Vectors& point) const { return turn_back(point - origin); }
};

inline Poses in_all(const FloatPose& pose) {
  return {in_all(pose.x), in_all(pose.y), in_all(pose.z), in_all(pose.origin)};
}

inline Poses lanes_from(const PoseLanes& block, Index first) {
  return {lanes_from(block.x, first), lanes_from(block.y, first), lanes_from(block.z, first),
          lanes_from(block.origin, first)};
}

inline void store(const Poses& poses, PoseLanes& block, Index first) {
  store(poses.x, block.x, first);
  store(poses.y, block.y, first);
  store(poses.z, block.z, first);
  store(poses.origin, block.origin, first);
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
