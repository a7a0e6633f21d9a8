#include "campaign/trials.hpp"

#include <chrono>
#include <numbers>
#include <random>

namespace clearway::campaign {
namespace {

/// The standard's distributions differ from one library to the next.
class Dice {
 public:
  Dice(std::uint32_t seed, std::size_t trial) : engine_(std::uint64_t{seed} << 32 | trial) {}

  /// It is from -1 to 1.
  double signed_unit() { return static_cast<double>(engine_() >> 11) * 0x1p-52 - 1; }
  Eigen::Vector3d in_cube() { return {signed_unit(), signed_unit(), signed_unit()}; }
  Eigen::Vector3d direction() {
    while (true) {
      const Eigen::Vector3d point = in_cube();
      if (point.norm() <= 1 && point.norm() > 1e-3) return point.normalized();
    }
  }
  Eigen::Quaterniond orientation() {
    while (true) {
      const Eigen::Quaterniond point{signed_unit(), signed_unit(), signed_unit(), signed_unit()};
      if (point.norm() <= 1 && point.norm() > 1e-3) return point.normalized();
    }
  }

 private:
  std::mt19937_64 engine_;
};

Eigen::Vector3d middle_of(const std::vector<Part*>& parts) {
  Eigen::AlignedBox3d box;
  for (const Part* part : parts) {
    const auto* mesh = std::get_if<Mesh>(&part->shape);
    const auto* cloud = std::get_if<PointCloud>(&part->shape);
    const std::vector<Eigen::Vector3d> origin{Eigen::Vector3d::Zero()};
    for (const Eigen::Vector3d& point : mesh != nullptr    ? mesh->vertices
                                        : cloud != nullptr ? cloud->points
                                                           : origin)
      box.extend(part->position + part->orientation.normalized() * point);
  }
  return box.isEmpty() ? parts[0]->position : box.center();
}

/// Parts of one name move as one body, about its middle.
Scene jittered(Scene scene, const Settings& settings, Dice& dice) {
  std::map<std::pair<std::string, const Part*>, std::vector<Part*>> bodies;
  for (Part& part : scene.obstacles)
    bodies[{part.name, part.name.empty() ? &part : nullptr}].push_back(&part);
  for (const auto& [key, parts] : bodies) {
    const Eigen::Vector3d middle = middle_of(parts);
    const Eigen::Vector3d shift = dice.in_cube() * settings.jitter;
    const double angle = dice.signed_unit() * settings.jitter_angle;
    const Eigen::Quaterniond turn(Eigen::AngleAxisd(angle, dice.direction()));
    for (Part* part : parts) {
      part->position = middle + shift + turn * (part->position - middle);
      part->orientation = turn * part->orientation;
    }
  }
  return scene;
}

/// Sets the position, and the angle or the orientation if the gripper turns.
void draw_free_pose(const ConfigurationSpace& space, Dice& dice, Eigen::Vector3d& position,
                    double& angle, PackedQuaternion& orientation) {
  const Eigen::AlignedBox3d bounds(space.bounds().min, space.bounds().max);
  const Turn& turn = space.turn();
  // The angles between the stops, but no more than a full turn of them.
  const double width = std::min(turn.max - turn.min, 2 * std::numbers::pi);
  const double least = std::max(std::min(-width / 2, turn.max - width), turn.min);
  for (int attempt = 0; attempt < 1000000; ++attempt) {
    position = bounds.center() + dice.in_cube().cwiseProduct(bounds.sizes() / 2);
    if (turn.kind == Turn::Kind::axis) angle = least + width * (1 + dice.signed_unit()) / 2;
    if (turn.kind == Turn::Kind::free) orientation = dice.orientation();
    if (turn.kind == Turn::Kind::axis   ? space.is_free(AxisPose{position, angle})
        : turn.kind == Turn::Kind::free ? space.is_free(GripperPose{position, orientation})
                                        : space.is_free(position))
      return;
  }
  throw Error("a million random positions are all blocked, so there are no random pairs");
}

}  // namespace

Trial TrialMaker::make(std::size_t number) {
  Dice dice(settings_.seed, number);
  const bool jitters = settings_.jitter > 0 || settings_.jitter_angle > 0;
  if (jitters || !space_) {
    const Scene scene = jitters ? jittered(problem_.scene, settings_, dice) : problem_.scene;
    const auto begin = std::chrono::steady_clock::now();
    space_.emplace(scene, options_);
    build_time_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
  }
  Problem task{{},
               problem_.start,
               problem_.goal,
               problem_.motion,
               problem_.start_angle,
               problem_.goal_angle,
               problem_.start_orientation,
               problem_.goal_orientation};
  task.scene.turn = problem_.scene.turn;
  if (settings_.random_pairs) {
    draw_free_pose(*space_, dice, task.start, task.start_angle, task.start_orientation);
    draw_free_pose(*space_, dice, task.goal, task.goal_angle, task.goal_orientation);
    task.motion = {.limits = problem_.motion.limits,
                   .preferred_clearance = problem_.motion.preferred_clearance};
  }
  return {number,
          *space_,
          build_time_,
          std::move(task),
          {.seed = settings_.seed + static_cast<std::uint32_t>(number),
           .time_limit = settings_.time_limit,
           .memory_limit = options_.memory_budget}};
}

}  // namespace clearway::campaign
