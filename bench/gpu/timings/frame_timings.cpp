// A camera's frame, from memory to a space that answers.
#include "bench/camera_frame.hpp"
#include "clearway/robot_space.hpp"
#include "clearway/scene_edit.hpp"
#include "timings.hpp"

namespace clearway::bench {
namespace {

/// For each row.
constexpr double frame_seconds = 0.05;

/// `make(scene, options)` builds a space. `own` names the gripper or the robot, which stands at
/// `start`.
template <class Make>
void time_frames_of(const Timings& timings, Scene scene, const Part& camera, const char* own,
                    const std::vector<double>& start, const Make& make) {
  scene.obstacles = {camera};
  scene.allowed_contacts.clear();
  const auto& image = std::get<DepthImage>(camera.shape);
  for (const bool ignores : {false, true}) {
    const char* job = ignores ? "frame_with_ignore" : "frame";
    Part next = camera;
    auto& next_image = std::get<DepthImage>(next.shape);
    if (ignores) next_image.ignore = {own};
    next_image.seen_at = start;
    const SceneEdit edit = SceneEdit().remove_obstacle(camera.name).add_obstacle(next);
    for (const Contender cpu : {Contender::one_core, Contender::all_cores}) {
      const auto space =
          make(scene, {.threads = cpu == Contender::one_core ? 1 : 0, .backend = Backend::cpu});
      timings.add_row(job, cpu, 1, frame_seconds,
                      [&] { return seconds_of([&] { (void)space.edited(edit); }); });
    }
    if (!timings.has_gpu) continue;
    DeviceWorkspace workspace = make(scene, {.backend = Backend::cuda}).prepare_device(1);
    const runtime::OwnedHandle stream = runtime::new_stream();
    const auto depths = uploaded(
        std::vector<std::uint16_t>(image.depths.begin(), image.depths.end()), stream.get());
    const auto seen_at = uploaded(start, stream.get());
    const DeviceFrame frame{.depths = depths.data(),
                            .width = image.width,
                            .height = image.height,
                            .scale = image.scale,
                            .stream = stream.get(),
                            .ignore = next_image.ignore,
                            .seen_at = seen_at.view()};
    for (const Contender gpu : {Contender::gpu_no_copies, Contender::gpu_graph}) {
      timings.add_row(job, gpu, 1, frame_seconds, timed_launches(gpu, stream.get(), [&] {
                        workspace.set_frame(camera.name, frame);
                      }));
    }
  }
}

}  // namespace

void time_frames(const Timings& timings, const Problem& problem) {
  const Scene& scene = problem.scene;
  if (problem.robot) {
    const Robot robot(*problem.robot);
    const Eigen::Vector3d tool =
        robot.pose(problem.start_state, std::max(robot.tool(), 0)).position;
    time_frames_of(timings, scene, frame_of(scene, problem.robot->position, tool), "robot",
                   {problem.start_state.begin(), problem.start_state.end()},
                   [&](const Scene& own, const SpaceOptions& options) {
                     return RobotSpace(robot, own, options);
                   });
  } else {
    time_frames_of(timings, scene, frame_of(scene, problem.start, problem.goal), "gripper",
                   {problem.start.begin(), problem.start.end()},
                   [](const Scene& own, const SpaceOptions& options) {
                     return ConfigurationSpace(own, options);
                   });
  }
}

}  // namespace clearway::bench
