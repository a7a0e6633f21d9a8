#include "campaign/trials.hpp"

#include <chrono>
#include <numbers>
#include <random>

#include "clearway/scene_edit.hpp"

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

/// A continuous joint gets up to half a turn each way.
JointVector draw_free_state(const RobotSpace& space, Dice& dice) {
  const JointLimits& limits = space.robot().limits();
  for (int attempt = 0; attempt < 1000000; ++attempt) {
    JointVector state = limits.min;
    for (Eigen::Index j = 0; j < state.size(); ++j) {
      state[j] = std::isinf(limits.min[j])
                     ? std::numbers::pi * dice.signed_unit()
                     : std::lerp(limits.min[j], limits.max[j], (1 + dice.signed_unit()) / 2);
    }
    if (space.is_free(state)) return state;
  }
  throw Error("a million random states are all blocked, so there are no random pairs");
}

void draw_ends(const AnySpace& any, Dice& dice, Problem& task) {
  if (const auto* space = std::get_if<ConfigurationSpace>(&any)) {
    draw_free_pose(*space, dice, task.start, task.start_angle, task.start_orientation);
    draw_free_pose(*space, dice, task.goal, task.goal_angle, task.goal_orientation);
  } else {
    task.start_state = draw_free_state(std::get<RobotSpace>(any), dice);
    task.goal_state = draw_free_state(std::get<RobotSpace>(any), dice);
  }
  task.goals.clear();
  task.motion = {.limits = task.motion.limits,
                 .preferred_clearance = task.motion.preferred_clearance};
}

}  // namespace

void TrialMaker::prepare_robot(const std::map<std::string, double>& joint_values) {
  const Problem& problem = setup_.problem;
  if (space_ && joint_values == joint_values_) return;
  joint_values_ = joint_values;
  if (!setup_.robot) setup_.robot.emplace(*problem.robot, options_);
  SceneEdit edit;
  for (const auto& [joint, value] : problem.robot->joint_values) edit.set_joint(joint, value);
  for (const auto& [joint, value] : joint_values) edit.set_joint(joint, value);
  // The gripper's parts, and the contacts that are allowed between links, are prepared with it.
  setup_.robot = RobotSpace(*setup_.robot, problem.scene, options_).edited(edit).robot();
}

void TrialMaker::build(const Scene& scene) {
  const auto begin = std::chrono::steady_clock::now();
  space_ = setup_.robot ? AnySpace(RobotSpace(*setup_.robot, scene, options_))
                        : AnySpace(ConfigurationSpace(scene, options_));
  build_time_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
}

Trial TrialMaker::make(std::size_t number) {
  const Problem& problem = setup_.problem;
  Dice dice(settings_.seed, number);
  Problem task{{},
               problem.start,
               problem.goal,
               problem.motion,
               problem.start_angle,
               problem.goal_angle,
               problem.start_orientation,
               problem.goal_orientation,
               std::nullopt,
               problem.start_state,
               problem.goals.empty() ? problem.goal_state : problem.start_state,
               problem.goals};
  task.scene.turn = problem.scene.turn;
  const detail::MotionRequest none;
  const detail::MotionRequest& request =
      requests_.empty() ? none : requests_[number % requests_.size()];
  if (!requests_.empty()) {
    task.start_state = request.start;
    task.goal_state = request.goal;
    task.goals.clear();
    task.motion = {.contact = problem.motion.contact,
                   .preferred_clearance = problem.motion.preferred_clearance,
                   .start_joint_velocity = request.start_velocity,
                   .max_tilt = problem.motion.max_tilt};
  }
  const bool jitters = settings_.jitter > 0 || settings_.jitter_angle > 0;
  if (jitters || !space_ || !requests_.empty()) {
    Scene scene = problem.scene;
    scene.obstacles.insert(scene.obstacles.end(), request.obstacles.begin(),
                           request.obstacles.end());
    if (problem.robot) prepare_robot(request.joint_values);
    if (jitters) scene = jittered(std::move(scene), settings_, dice);
    build(scene);
  }
  if (settings_.random_pairs) draw_ends(*space_, dice, task);
  return {number,
          *space_,
          build_time_,
          std::move(task),
          {.seed = settings_.seed + static_cast<std::uint32_t>(number),
           .time_limit = settings_.time_limit,
           .memory_limit = options_.memory_budget}};
}

}  // namespace clearway::campaign
