#include "voxels/image_voxels.hpp"

namespace clearway::detail {
namespace {

struct CubeSplitter {
  const ImageVoxelTest& test;
  VoxelSet& touched;
  VoxelSet* held;

  /// Judges the eight cubes of this side that begin at `first`.
  CLEARWAY_FLATTENED void add_eight(Vector3<Index> first, Index side) const {
    const FootprintTests& tests = test.tests();
    const Eight outer = footprints(first, side, [&](Vec3f middle, float length) {
      return test.touch_footprint(middle, length);
    });
    Index touches = 0;
    for (Index i = 0; i < eight; ++i) touches |= Index{tests.may_touch(outer[i])} << i;
    const Vector3<Index> count = touched.count();
    if (side == 1) {
      for (Index row = 0; row < eight / 2; ++row) {
        const Vector3<Index> own = corner_of(first, 1, 2 * row);
        if (own.y < count.y && own.z < count.z)
          touched.add_bits(touches >> 2 * row & (own.x + 1 < count.x ? 3 : 1), own);
      }
      return;
    }
    const Eight inner = footprints(first, side, [&](Vec3f middle, float length) {
      return test.hold_footprint(middle, length);
    });
    for (; touches != 0; touches &= touches - 1) {
      const Vector3<Index> own = corner_of(first, side, lowest_bit(touches));
      if (own.x >= count.x || own.y >= count.y || own.z >= count.z) continue;
      if (tests.holds(inner[lowest_bit(touches)])) {
        fill(own, side, touched);
        if (held != nullptr) fill(own, side, *held);
      } else if (side == 2 && tests.may_touch(test.touch_footprint(middle_of(own, 2), 0))) {
        // All its voxels have the middle of the cube for a corner.
        fill(own, side, touched);
      } else {
        add_eight(own, side / 2);
      }
    }
  }

 private:
  static constexpr Index eight = 8;

  struct Eight {
    std::array<float, eight> left, right, top, bottom, near, far;

    Footprint operator[](Index i) const {
      return {left[i], right[i], top[i], bottom[i], near[i], far[i]};
    }
  };

  static Vector3<Index> corner_of(Vector3<Index> first, Index side, Index i) {
    return first + Vector3<Index>{i & 1, i >> 1 & 1, i >> 2} * side;
  }
  static Vec3f middle_of(Vector3<Index> first, Index side) {
    const auto along = [&](Index begin) {
      return static_cast<float>(static_cast<int>(2 * begin + side - 1)) / 2;
    };
    return {along(first.x), along(first.y), along(first.z)};
  }

  template <class Of>
  static Eight footprints(Vector3<Index> first, Index side, const Of& of) {
    static constexpr std::array<std::array<float, eight>, 3> steps{
        {{0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}}};
    const Vec3f middle = middle_of(first, side);
    const auto length = static_cast<float>(side);
    Eight all;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < eight; ++i) {
      const Footprint own =
          of(middle + Vec3f{steps[0][i], steps[1][i], steps[2][i]} * length, length);
      all.left[i] = own.left;
      all.right[i] = own.right;
      all.top[i] = own.top;
      all.bottom[i] = own.bottom;
      all.near[i] = own.near;
      all.far[i] = own.far;
    }
    return all;
  }

  static void fill(Vector3<Index> first, Index side, VoxelSet& set) {
    const Vector3<Index> count = set.count();
    const Range run{first.x, lesser(side, count.x - first.x)};
    for (Index z = first.z; z < lesser(first.z + side, count.z); ++z) {
      for (Index y = first.y; y < lesser(first.y + side, count.y); ++y) set.add(run, y, z);
    }
  }
};

}  // namespace

void add_image_voxels(const ImageVoxelTest& test, VoxelSet& touched, VoxelSet* held) {
  const Vector3<Index> count = touched.count();
  const Index side = std::bit_ceil(greater(greater(count.x, count.y), greater(count.z, 2U)));
  CubeSplitter{test, touched, held}.add_eight({0, 0, 0}, side / 2);
}

}  // namespace clearway::detail
