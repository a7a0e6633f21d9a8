// A saved RobotSpace is its scene and its robot's description. Loading prepares both again.
#include "cspace/saved/saved_file.hpp"
#include "cspace/saved/scene_bytes.hpp"
#include "robot/workcell.hpp"
#include "util/location.hpp"

namespace clearway {
namespace {

/// A loaded mesh drew its warnings when it was first built.
void mark_as_warned_of(std::vector<Part>& parts) {
  for (Part& part : parts) {
    if (Mesh* mesh = std::get_if<Mesh>(&part.shape)) mesh->may_be_open = true;
  }
}

}  // namespace

void RobotSpace::save(const std::filesystem::path& file) const {
  detail::write_saved(file, {detail::saved_robot, 0}, [&](detail::ByteWriter& writer) {
    put_scene(workcell_->source, writer);
    put_robot(robot_.description(), writer);
  });
}

RobotSpace RobotSpace::load(const std::filesystem::path& file, const SpaceOptions& options) {
  Scene scene;
  RobotDescription robot;
  detail::read_saved(file, true, [&](detail::SavedVersions, detail::ByteReader& reader) {
    scene = get_scene(reader);
    robot = get_robot(reader);
    if (!reader.is_done()) throw Error("it goes on past its robot");
  });
  mark_as_warned_of(scene.gripper);
  mark_as_warned_of(scene.obstacles);
  for (Link& link : robot.links) mark_as_warned_of(link.parts);
  return detail::Location{file}.blame(
      [&] { return RobotSpace(Robot(robot, options), scene, options); });
}

}  // namespace clearway
