// The structs of scenes and motions, as the dataclasses of clearway/_scene.py.
#pragma once

#include "clearway/plan.hpp"
#include "clearway/problem.hpp"
#include "convert.hpp"

namespace clearway::python {

struct TurnNames {
  static constexpr std::array all{"none", "axis", "free"};
};
template <>
struct Convert<Turn::Kind> : AsName<Turn::Kind, TurnNames> {};

struct BackendNames {
  static constexpr std::array all{"automatic", "cpu", "cuda"};
};
template <>
struct Convert<Backend> : AsName<Backend, BackendNames> {};

struct EffortNames {
  static constexpr std::array all{"thorough", "quick"};
};
template <>
struct Convert<Effort> : AsName<Effort, EffortNames> {};

struct UpNames {
  static constexpr std::array all{"unknown", "y", "z"};
};
template <>
struct Convert<UpAxis> : AsName<UpAxis, UpNames> {};

CLEARWAY_RECORD(Box, CLEARWAY_FIELD(size));
CLEARWAY_RECORD(Sphere, CLEARWAY_FIELD(radius));
CLEARWAY_RECORD(Cylinder, CLEARWAY_FIELD(radius), CLEARWAY_FIELD(length));
CLEARWAY_RECORD(Capsule, CLEARWAY_FIELD(radius), CLEARWAY_FIELD(length));
CLEARWAY_RECORD(Cone, CLEARWAY_FIELD(radius), CLEARWAY_FIELD(length));
CLEARWAY_RECORD(Ellipsoid, CLEARWAY_FIELD(radii));

/// These two take the arrays that cameras give.
template <>
struct Convert<PointCloud> {
  static constexpr auto in = const_name("clearway.PointCloud");
  static constexpr auto out = in;

  static bool is_one(nb::handle source);
  static PointCloud from(nb::handle source, const Where& where);
  static nb::object to(const PointCloud& cloud);
};
template <>
struct Convert<DepthImage> {
  static constexpr auto in = const_name("clearway.DepthImage");
  static constexpr auto out = in;

  static bool is_one(nb::handle source);
  static DepthImage from(nb::handle source, const Where& where);
  static nb::object to(const DepthImage& image);
};

/// This only names a result's type in signatures.
struct WholeDepths {};
template <>
struct Convert<WholeDepths> {
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.uint16]");
};

struct MeshFields {
  static constexpr const char* name = "Mesh";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(vertices), CLEARWAY_FIELD(triangles), CLEARWAY_FIELD(margin),
        CLEARWAY_FIELD(is_surface), CLEARWAY_FIELD(is_filled), CLEARWAY_FIELD(may_be_open);
  }
};

/// It may also be anything with `vertices` and `faces`, as in trimesh, or a pair of such arrays.
template <>
struct Convert<Mesh> : AsRecord<Mesh, MeshFields> {
  static constexpr auto in = const_name("clearway.MeshLike");
  static constexpr auto out = const_name("clearway.Mesh");

  static bool is_pair(nb::handle source) {
    return nb::isinstance<nb::tuple>(source) && nb::len(source) == 2;
  }
  static bool is_one(nb::handle source) {
    return AsRecord::is_one(source) || is_pair(source) ||
           (nb::hasattr(source, "vertices") && nb::hasattr(source, "faces"));
  }

  static Mesh from(nb::handle source, const Where& where) {
    if (AsRecord::is_one(source) || !is_one(source)) return AsRecord::from(source, where);
    const auto field = [&](int place, const char* name) {
      return is_pair(source) ? nb::object(source[place]) : nb::getattr(source, name);
    };
    return {from_python<decltype(Mesh::vertices)>(field(0, "vertices"), {"vertices", &where}),
            from_python<decltype(Mesh::triangles)>(field(1, "faces"), {"faces", &where})};
  }
};

struct PartFields {
  static constexpr const char* name = "Part";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(name), CLEARWAY_FIELD(shape), CLEARWAY_FIELD(position),
        CLEARWAY_FIELD(orientation);
  }
};

/// A bare shape is a part with no name, at the origin.
template <>
struct Convert<Part> : AsRecord<Part, PartFields> {
  static constexpr auto in = const_name("clearway.PartLike");
  static constexpr auto out = const_name("clearway.Part");

  static Part from(nb::handle source, const Where& where) {
    return is_one(source) ? AsRecord::from(source, where)
                          : Part{"", from_python<Shape>(source, where)};
  }
};

CLEARWAY_RECORD(Bounds, CLEARWAY_FIELD(min), CLEARWAY_FIELD(max));
CLEARWAY_RECORD(AllowedContact, CLEARWAY_FIELD(gripper_part), CLEARWAY_FIELD(obstacle));
CLEARWAY_RECORD(Turn, CLEARWAY_FIELD(kind), CLEARWAY_FIELD(axis), CLEARWAY_FIELD(min),
                CLEARWAY_FIELD(max));
CLEARWAY_RECORD(Scene, CLEARWAY_FIELD(gripper), CLEARWAY_FIELD(orientation),
                CLEARWAY_FIELD(obstacles), CLEARWAY_FIELD(bounds), CLEARWAY_FIELD(clearance),
                CLEARWAY_FIELD(tolerance), CLEARWAY_FIELD(allowed_contacts), CLEARWAY_FIELD(turn));
CLEARWAY_RECORD(Limits, CLEARWAY_FIELD(velocity), CLEARWAY_FIELD(acceleration),
                CLEARWAY_FIELD(jerk), CLEARWAY_FIELD(axis_velocity),
                CLEARWAY_FIELD(axis_acceleration), CLEARWAY_FIELD(axis_jerk),
                CLEARWAY_FIELD(angular_velocity), CLEARWAY_FIELD(angular_acceleration),
                CLEARWAY_FIELD(angular_jerk));
CLEARWAY_RECORD(MaxTilt, CLEARWAY_FIELD(axis), CLEARWAY_FIELD(angle));
CLEARWAY_RECORD(TrajectoryPiece, CLEARWAY_FIELD(duration), CLEARWAY_FIELD(control_points),
                CLEARWAY_FIELD(contact), CLEARWAY_FIELD(angles), CLEARWAY_FIELD(axis),
                CLEARWAY_FIELD(orientation));
CLEARWAY_RECORD(TurnState, CLEARWAY_FIELD(orientation), CLEARWAY_FIELD(axis), CLEARWAY_FIELD(angle),
                CLEARWAY_FIELD(velocity), CLEARWAY_FIELD(acceleration));
CLEARWAY_RECORD(TrajectoryState, CLEARWAY_FIELD(position), CLEARWAY_FIELD(velocity),
                CLEARWAY_FIELD(acceleration), CLEARWAY_FIELD(turn));
CLEARWAY_RECORD(Penetration, CLEARWAY_FIELD(found), CLEARWAY_FIELD(translation),
                CLEARWAY_FIELD(depth), CLEARWAY_FIELD(least_depth));
CLEARWAY_RECORD(SpaceStatistics, CLEARWAY_FIELD(gripper_pieces), CLEARWAY_FIELD(obstacle_pieces),
                CLEARWAY_FIELD(open_shells), CLEARWAY_FIELD(cells), CLEARWAY_FIELD(voxels),
                CLEARWAY_FIELD(mixed_voxels), CLEARWAY_FIELD(cell_bytes),
                CLEARWAY_FIELD(tree_bytes), CLEARWAY_FIELD(dropped_points), CLEARWAY_FIELD(slices));

/// 3, 4 or 7 numbers, as in a problem file.
struct AnyPose {
  std::variant<Eigen::Vector3d, AxisPose, GripperPose> value;
};

/// The goal is a gripper's.
inline AnyPose any_pose_of(const Goal& goal) {
  if (const auto* pose = std::get_if<AxisPose>(&goal)) return {*pose};
  if (const auto* pose = std::get_if<GripperPose>(&goal)) return {*pose};
  return {std::get<Eigen::Vector3d>(goal)};
}

inline Goal goal_of(const AnyPose& pose) {
  return std::visit([](const auto& own) { return Goal(own); }, pose.value);
}

/// Calls `use` with a span of the rows, as the poses that their width stands for.
template <class Use>
auto with_poses(const Numbers& numbers, const char* shapes, const Use& use) {
  const std::size_t width = numbers.rank() > 0 ? numbers.extent(numbers.rank() - 1) : 0;
  if (width == 3)
    return use(std::span(static_cast<const Eigen::Vector3d*>(numbers.data()), numbers.size() / 3));
  if (width == 4)
    return use(std::span(static_cast<const AxisPose*>(numbers.data()), numbers.size() / 4));
  if (width != 7) numbers.fail_shape(shapes);
  return use(std::span(static_cast<const GripperPose*>(numbers.data()), numbers.size() / 7));
}

template <>
struct Convert<AnyPose> : AsArray {
  static AnyPose from(nb::handle source, const Where& where) {
    constexpr const char* shapes = "(3,), (4,) or (7,)";
    const Numbers numbers(source, where);
    if (numbers.rank() != 1) numbers.fail_shape(shapes);
    return with_poses(numbers, shapes, [](auto poses) { return AnyPose{poses[0]}; });
  }
  static nb::object to(const AnyPose& pose) {
    return std::visit(
        [](const auto& own) {
          return array_of(reinterpret_cast<const double*>(&own), {sizeof own / sizeof(double)});
        },
        pose.value);
  }
};

/// The positions as rows of 3 numbers, or with their angles or orientations of 4 or 7.
nb::object pose_rows(const std::vector<Eigen::Vector3d>& positions,
                     const std::vector<double>& angles,
                     const std::vector<PackedQuaternion>& orientations);

/// Its via points are whole poses.
template <>
struct Convert<Motion> {
  static constexpr auto in = const_name("clearway.Motion");
  static constexpr auto out = in;

  static Motion from(nb::handle source, const Where& where);
  static nb::object to(const Motion& motion);
};

/// Its start and its goal are whole poses.
template <>
struct Convert<Problem> {
  static constexpr auto in = const_name("clearway.Problem");
  static constexpr auto out = in;

  static nb::object to(const Problem& problem);
};

}  // namespace clearway::python
