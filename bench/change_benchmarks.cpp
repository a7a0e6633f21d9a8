// What it costs to follow a scene that changes: a camera's frames, and edits. Each row takes its
// contenders in turns, on one core.
#include <algorithm>
#include <cstdio>
#include <iostream>
#include <random>

#include "bench/camera_frame.hpp"
#include "clearway/clearway.hpp"
#include "stopwatch.hpp"

namespace clearway::bench {
namespace {

using Eigen::Vector3d;

const SpaceOptions single_core{.threads = 1, .backend = Backend::cpu, .on_warning = [](auto&) {}};

double median_of(std::vector<double> values) {
  if (values.empty()) return NAN;
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// The median time of each job, in ms.
std::vector<double> times_in_turns(int rounds, const std::vector<std::function<void()>>& jobs) {
  std::vector<std::vector<double>> times(jobs.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < jobs.size(); ++i) times[i].push_back(1e3 * seconds_of(jobs[i]));
  }
  std::vector<double> medians(jobs.size());
  std::ranges::transform(times, medians.begin(), median_of);
  return medians;
}

/// A ball for each pixel that has a depth, as large as the mean pixel.
Part cloud_of(Part camera) {
  const auto& image = std::get<DepthImage>(camera.shape);
  PointCloud cloud{.viewpoint = Vector3d::Zero()};
  for (std::size_t i = 0; i < image.depths.size(); ++i) {
    const std::size_t row = i / image.width;
    const double depth = image.depths[i] * image.scale;
    if (depth == 0) continue;
    cloud.points.push_back(testing::point_at(image, static_cast<double>(i % image.width),
                                             static_cast<double>(row), depth));
    cloud.radius += depth / image.fx / std::numbers::sqrt2;
  }
  cloud.radius /= std::max(static_cast<double>(cloud.points.size()), 1.0);
  camera.shape = cloud;
  return camera;
}

/// Returns the median ms of a plan in each of two spaces, between pairs of random ends that do not
/// see each other and that both solve.
template <class Space, class Draw>
std::array<double, 2> plan_times(const std::array<Space, 2>& spaces, const Draw& draw) {
  constexpr std::size_t pair_count = 100;
  std::array<std::vector<double>, 2> times;
  for (int tries = 0; tries < 100000 && times[0].size() < pair_count; ++tries) {
    const auto from = draw();
    const auto to = draw();
    const auto suits = [&](const Space& space) {
      return space.is_free(from) && space.is_free(to) && !space.is_free(from, to);
    };
    if (!std::ranges::all_of(spaces, suits)) continue;
    bool is_solved = true;
    std::array<double, 2> own{};
    for (int i = 0; i < 2; ++i)
      own[i] =
          seconds_of([&] { is_solved &= plan(spaces[i], from, to, {.time_limit = 0.5}).solved(); });
    for (int i = 0; i < 2 && is_solved; ++i) times[i].push_back(1e3 * own[i]);
  }
  return {median_of(times[0]), median_of(times[1])};
}

/// `make` builds a space from a scene, and `draw` gives a random position or state.
template <class Make, class Draw>
void compare_frames(const Scene& scene, const Part& camera, const Make& make, const Draw& draw) {
  const auto with = [&](const Part& obstacle) {
    Scene own = scene;
    own.obstacles = {obstacle};
    own.allowed_contacts.clear();
    return make(own);
  };
  const Part cloud = cloud_of(camera);
  const auto among_points = with(cloud);
  const auto among_pixels = with(camera);
  const auto new_frame = [](const Part& frame) {
    return SceneEdit().remove_obstacle(frame.name).add_obstacle(frame);
  };
  const auto query = draw();
  const std::vector<double> frames =
      times_in_turns(9, {[&] { among_points.edited(new_frame(cloud)).is_free(query); },
                         [&] { among_pixels.edited(new_frame(camera)).is_free(query); },
                         [&] {
                           if constexpr (requires { among_pixels.with_tables(); }) {
                             among_pixels.edited_without_tables(new_frame(camera)).is_free(query);
                           } else {
                             among_pixels.edited(new_frame(camera)).is_free(query);
                           }
                         }});
  const auto [among_parts, among_frame] = plan_times(std::array{make(scene), among_pixels}, draw);
  std::printf(" %zu | %.0f | %.2f | %.2f | %.0f | %.3f | %.3f | %.1f |\n",
              std::get<PointCloud>(cloud.shape).points.size(), frames[0], frames[1], frames[2],
              frames[0] / frames[2], among_parts, among_frame, among_frame / among_parts);
}

void compare_frames(const Problem& problem) {
  std::mt19937_64 random(2);
  const auto between = [&](double low, double high) {
    return std::isfinite(low) ? std::uniform_real_distribution(low, high)(random)
                              : std::uniform_real_distribution(-M_PI, M_PI)(random);
  };
  const Scene& scene = problem.scene;
  if (!problem.robot) {
    compare_frames(
        scene, frame_of(scene, problem.start, problem.goal),
        [](const Scene& own) { return ConfigurationSpace(own, single_core); },
        [&]() -> Vector3d { return scene.bounds.min.binaryExpr(scene.bounds.max, between); });
    return;
  }
  const Robot robot(*problem.robot, single_core);
  compare_frames(
      scene,
      frame_of(scene, problem.robot->position,
               robot.pose(problem.goal_state, robot.tool()).position),
      [&](const Scene& own) { return RobotSpace(robot, own, single_core); },
      [&]() -> JointVector { return robot.limits().min.binaryExpr(robot.limits().max, between); });
}

/// Each edit moves the first cylinder, or else the last obstacle, by 5 cm.
void compare_edits(const Problem& problem) {
  Scene scene = problem.scene;
  const auto can = std::ranges::find_if(scene.obstacles, [](const Part& part) {
    return std::holds_alternative<Cylinder>(part.shape);
  });
  const Part& moved = can != scene.obstacles.end() ? *can : scene.obstacles.back();
  const SceneEdit edit =
      SceneEdit().move_obstacle(moved.name, moved.position + Vector3d(0.03, 0.04, 0));
  scene.turn = {};
  const ConfigurationSpace plain(scene, single_core);
  scene.turn = {Turn::Kind::axis};
  std::optional<ConfigurationSpace> turning;
  const double build = 1e3 * seconds_of([&] { turning.emplace(scene, single_core); });
  const std::vector<double> times =
      times_in_turns(15, {[&] { static_cast<void>(plain.edited(edit)); },
                          [&] { static_cast<void>(turning->edited(edit)); },
                          [&] { static_cast<void>(turning->edited_without_tables(edit)); }});
  std::printf(" %.2f | %.2f | %.1f | %.0f | %.2f |\n", times[0], times[1], times[1] / times[0],
              build, times[2]);
}

}  // namespace
}  // namespace clearway::bench

int main(int argc, char** argv) try {
  const std::string mode = argc > 2 ? argv[1] : "";
  if (mode != "frames" && mode != "edits") {
    std::cerr << "usage: clearway_bench_changes frames|edits PROBLEM...\n";
    return 2;
  }
  std::puts(
      mode == "frames"
          ? "| problem | pixels with a depth | as a cloud, ms | as an image | without tables | "
            "times quicker | plan among the parts, ms | among the image | times as long |\n"
            "|---|--:|--:|--:|--:|--:|--:|--:|--:|"
          : "| problem | edit, ms | with a wrist | times as long | that build | without "
            "tables |\n|---|--:|--:|--:|--:|--:|");
  for (const std::filesystem::path file : std::span(argv, argc).subspan(2)) {
    const clearway::Problem problem = clearway::load_problem(file, {.on_warning = [](auto&) {}});
    std::printf("| %s |", file.stem().c_str());
    mode == "frames" ? clearway::bench::compare_frames(problem)
                     : clearway::bench::compare_edits(problem);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "clearway_bench_changes: " << error.what() << "\n";
  return 2;
}
