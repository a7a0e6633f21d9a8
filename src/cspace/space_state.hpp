// What a ConfigurationSpace holds, for the library's own code.
#pragma once

#include <any>

#include "clearway/configuration_space.hpp"
#include "collision/proxy.hpp"
#include "cspace/build/slice_builder.hpp"
#include "cspace/build/space_builder.hpp"
#include "cspace/gpu/gpu_policy.hpp"
#include "cspace/simd/simd_kernels.hpp"
#include "cspace/simd/turn_kernels.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

struct Space {
  Space(const Scene& scene, const SpaceOptions& given, DeviceDriver device_driver);
  /// `make_data` may use the source, the options, the threads and the GPU. Without a policy to
  /// share, it makes its own. What holds for the same gripper and turn is taken from `former`, into
  /// whose bodies the `former_nodes` lead.
  Space(Source scene, const SpaceOptions& given, std::shared_ptr<GpuPolicy> policy,
        const std::function<SpaceData(Space&)>& make_data, const Space* former = nullptr);
  Space(const Space&) = delete;
  Space& operator=(const Space&) = delete;
  ~Space() = default;

  static const Space& of(const ConfigurationSpace& space) { return *space.space_; }

  static ConfigurationSpace wrap(std::shared_ptr<const Space> space) {
    return ConfigurationSpace(std::move(space));
  }

  bool is_free(const Vec3& position) const {
    const Occupancy occupancy = occupancy_at(view, position);
    if (occupancy == Occupancy::mixed) [[unlikely]] {
      return kernels.is_free_by_cells(view, position);
    }
    return occupancy == Occupancy::free;
  }

  bool is_free(const Vec4& pose) const { return turn_kernels.pose_is_free(turning, pose); }

  bool is_free(const Vec4& from, const Vec4& to, Want want = Want::any_contact,
               double margin = 0) const {
    return turn_kernels.segment_is_free(turning, from, to, want, margin);
  }

  Hit hit_of(const TurningPath& path, Want want) const {
    return turn_kernels.query(turning, path, want, 0);
  }

  /// Measures at a path's first pose. Without `has_points`, it leaves out the points and the
  /// gradient.
  Proximity measure(const TurningPath& path, double limit, bool has_points) const;

  /// In host memory, on the machine that the policy picks.
  void answer(const Batch& batch) const;
  void answer_on_cpu(const Batch& batch) const;
  /// Uploads it the first time. Only within a call from the policy.
  const std::shared_ptr<const ResidentSpace>& resident_on(Device& device) const;

  /// Once of each mesh that is open, unless the scene that this one is edited from has it too.
  void warn_of_meshes(const Source& former) const;

  /// What the source marks as kept comes from `former`.
  SpaceData build(const SpaceData& former = {});
  SpaceData build_tables(Bodies bodies, const SpaceData& former) const;

  Source source;
  SpaceOptions options;
  int threads;
  std::shared_ptr<GpuPolicy> gpu;
  /// A space that has no tables yet holds on to the last one that has.
  std::shared_ptr<const Space> last_with_tables;
  SpaceData data;
  BuiltSlices built_slices;
  const Slices& slices = built_slices.slices;
  SpaceView view;
  CpuKernels kernels;
  std::unique_ptr<const Proxy> proxy;
  TurnView turning;
  TurnKernels turn_kernels;

  mutable std::shared_ptr<const ResidentSpace> resident;

  // See PlanningSpace::kept.
  mutable std::once_flag kept_for_planners_made;
  mutable std::any kept_for_planners;
};

bool is_free_at(const Space& space, const GripperPose& pose);

// NOLINTNEXTLINE(misc-redundant-expression): it takes any two alignof for the same.
static_assert(sizeof(Eigen::Vector3d) == sizeof(Vec3) && alignof(Eigen::Vector3d) == alignof(Vec3));
static_assert(clearway::max_control_points == max_control_points);

/// Both types are three doubles, and queries only read them.
inline View<Vec3> as_vec3(std::span<const Eigen::Vector3d> points) {
  return {reinterpret_cast<const Vec3*>(points.data()), points.size()};
}

static_assert(sizeof(AxisPose) == sizeof(Vec4));

/// The same, for four doubles.
inline const Vec4& as_vec4(const AxisPose& pose) { return reinterpret_cast<const Vec4&>(pose); }

}  // namespace clearway::detail
