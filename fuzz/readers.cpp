#include "readers.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstring>
#include <fstream>

#include "clearway/robot_space.hpp"
#include "io/problem/element_fields.hpp"
#include "io/problem/motion_requests.hpp"
#include "io/problem/patch_fields.hpp"
#include "io/problem/query_file.hpp"
#include "io/robot/joint_limits_file.hpp"
#include "io/robot/moveit_file.hpp"
#include "io/robot/sdf_cleaning.hpp"
#include "io/robot/srdf_file.hpp"
#include "io/robot/urdf_model.hpp"
#include "util/binary_file.hpp"

namespace clearway::fuzz {
namespace {

using File = const std::filesystem::path&;

void ignore_warning(const std::string& /*message*/) {}

void problem_reader(File file) { load_problem(file, {.on_warning = ignore_warning}); }
void urdf_reader(File file) { load_urdf(file, {}, {.on_warning = ignore_warning}); }
void mesh_reader(File file) { load_mesh(file); }
void points_reader(File file) { load_points(file, {.on_warning = ignore_warning}); }
void depth_reader(File file) { load_depth_image(file); }

template <class Pose>
void query_reader(File file) {
  detail::read_queries<Pose>(file, ignore_warning);
}

template <auto Read>
void moveit_reader(File file) {
  detail::LoadContext context({.on_warning = ignore_warning}, Scene().tolerance);
  Read(file, context);
}

/// A robot that opens must also be safe to ask.
void ask_robot(const RobotSpace& space) {
  const JointLimits& limits = space.robot().limits();
  const JointVector from = limits.min.cwiseMax(-1);
  const JointVector to = limits.max.cwiseMin(1);
  space.first_contact(from, to);
  space.nearest(to);
  space.quickest_stop({from, to - from, to});
}

void robot_reader(File file) {
  const SpaceOptions options{.threads = 1, .on_warning = ignore_warning};
  const RobotDescription robot = load_robot(file, {.tool = "tool"}, {.on_warning = ignore_warning});
  detail::Location{file}.blame([&] {
    ask_robot(RobotSpace(Robot(robot, options), {.obstacles = {{"", Sphere{0.1}}}}, options));
  });
}

void robot_space_reader(File file) {
  ask_robot(RobotSpace::load(file, {.threads = 1, .on_warning = ignore_warning}));
}

/// The robot that an SRDF, joint limits and states are read for.
RobotDescription two_joints() {
  return {.links = {{"base"}, {"arm"}, {"tool"}},
          .joints = {{"shoulder", Joint::Kind::continuous, "base", "arm"},
                     {"elbow", Joint::Kind::continuous, "arm", "tool"}},
          .planned = {"shoulder", "elbow"}};
}

void srdf_reader(File file) {
  detail::LoadContext context({.on_warning = ignore_warning}, Scene().tolerance);
  const RobotDescription robot = two_joints();
  const detail::Srdf srdf(detail::read_text(file), file, robot, context);
  srdf.disabled_pairs();
  srdf.joints_of_group("all", {file});
}

void joint_limits_reader(File file) {
  detail::LoadContext context({.on_warning = ignore_warning}, Scene().tolerance);
  RobotDescription robot = two_joints();
  detail::apply_joint_limits(file, robot.joints, context);
}

std::vector<Part> moveit_yaml_of(File file, detail::LoadContext& context) {
  return read_moveit_yaml(detail::Field::load(file), context);
}

void request_reader(File file) {
  const std::filesystem::path scene = file.string() + ".scene.yaml";
  detail::write_file(scene, "world: {collision_objects: []}");
  detail::load_requests({{}, {{file, scene}}}, two_joints(), {.on_warning = ignore_warning});
}

void state_query_reader(File file) {
  detail::read_state_queries(file, two_joints().planned, ignore_warning);
}

/// All that comes before libsdformat.
void sdf_reader(File file) {
  detail::LoadContext context({.on_warning = ignore_warning}, Scene().tolerance);
  const detail::CleanSdf clean(file, context);
  clean.state().link_pose("a::l", {});
}

/// xacro would run the code in its input, so the input is what its script answers: a letter and a
/// text on each line, and from the letter X on the URDF.
void xacro_reader(File file) {
  const std::string text = detail::read_text(file);
  std::string_view rest = text;
  const auto receive = [&]() -> detail::ReaderMessage {
    if (rest.empty()) throw Error("xacro has ended with no result");
    const std::string_view line = rest.substr(0, rest[0] == 'X' ? rest.size() : rest.find('\n', 1));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    return {line[0], std::string(line.substr(1))};
  };
  detail::LoadContext context({.on_warning = ignore_warning}, Scene().tolerance);
  parse_urdf(detail::answer_xacro(
      file, receive, [](const detail::ReaderMessage& /*answer*/) {}, context));
}

void figure_reader(File file) {
  for (const detail::Field& document : detail::Field::load_all(file)) {
    if (const auto curve = document.find("curve")) detail::read_plane_curve(*curve);
    if (const auto outline = document.find("outline")) detail::read_outline(*outline);
    if (const auto patch = document.find("patch")) detail::read_patch(*patch);
  }
}

/// A space that opens must also be safe to ask.
void space_reader(File file) {
  const auto space = ConfigurationSpace::load(
      file, {.threads = 1, .backend = Backend::cpu, .on_warning = ignore_warning});
  const auto& [min, max] = space.bounds();
  std::vector<Eigen::Vector3d> points;
  for (int i = 0; i < 64; ++i) {
    const Eigen::Vector3d share(i % 4, i / 4 % 4, i >> 4);
    points.emplace_back(min + (max - min).cwiseProduct(share / 3));
  }
  std::vector<std::uint8_t> free(points.size());
  space.are_free(points, 1, free);
  for (std::size_t i = 0; i < points.size(); i += 7) {
    space.first_contact(points[i], points[63 - i]);
    space.nearest(points[i]);
    space.first_contact(AxisPose{points[i], 0.5}, AxisPose{points[63 - i], 1});
  }
}

/// No mutation would get past the size and the checksum.
void seal_saved_space(std::string& bytes) {
  if (bytes.size() < 32) return;
  const std::uint64_t size = bytes.size();
  std::memcpy(&bytes[16], &size, 8);
  const std::uint64_t checksum = XXH3_64bits(bytes.data(), size - 8);
  std::memcpy(&bytes[size - 8], &checksum, 8);
}

constexpr std::array all_readers{
    Reader{"problem", ".yaml", problem_reader},
    Reader{"urdf", ".urdf", urdf_reader},
    Reader{"robot", ".urdf", robot_reader},
    Reader{"srdf", ".srdf", srdf_reader},
    Reader{"joint_limits", ".yaml", joint_limits_reader},
    Reader{"xacro", ".xacro", xacro_reader},
    Reader{"sdf", ".sdf", sdf_reader},
    Reader{"moveit_yaml", ".yaml", moveit_reader<moveit_yaml_of>},
    Reader{"request", ".yaml", request_reader},
    Reader{"moveit_scene", ".scene", moveit_reader<detail::read_moveit_text>},
    Reader{"stl", ".stl", mesh_reader},
    Reader{"obj", ".obj", mesh_reader},
    Reader{"off", ".off", mesh_reader},
    Reader{"ply_mesh", ".ply", mesh_reader},
    Reader{"dae", ".dae", mesh_reader},
    Reader{"gltf", ".gltf", mesh_reader},
    Reader{"glb", ".glb", mesh_reader},
    Reader{"step", ".step", mesh_reader},
    Reader{"ply_points", ".ply", points_reader},
    Reader{"pcd", ".pcd", points_reader},
    Reader{"xyz", ".xyz", points_reader},
    Reader{"png", ".png", depth_reader},
    Reader{"queries", ".csv", query_reader<Eigen::Vector3d>},
    Reader{"axis_queries", ".csv", query_reader<AxisPose>},
    Reader{"pose_queries", ".csv", query_reader<GripperPose>},
    Reader{"state_queries", ".csv", state_query_reader},
    Reader{"figures", ".yaml", figure_reader},
    Reader{"space", ".cws", space_reader},
    Reader{"robot_space", ".cws", robot_space_reader},
};

}  // namespace

std::string Reader::refusal_of(std::string_view bytes, const std::filesystem::path& folder) const {
  const std::filesystem::path file = folder / ("input" + std::string(extension));
  std::string content(bytes);
  if (read == space_reader || read == robot_space_reader) seal_saved_space(content);
  std::ofstream(file, std::ios::binary) << content;
  try {
    read(file);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

std::span<const Reader> readers() { return all_readers; }

}  // namespace clearway::fuzz
