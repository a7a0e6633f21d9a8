// The frame that the benchmarks of cameras take.
#pragma once

#include <random>

#include "oracles/depth_camera.hpp"

namespace clearway::bench {

/// 640 by 480 pixels in whole millimetres, with 1 mm of noise. The camera is 1.5 m from the goal,
/// on the side of the start and above it.
inline Part frame_of(const Scene& scene, const Eigen::Vector3d& start,
                     const Eigen::Vector3d& goal) {
  const Eigen::Vector3d level(start.x() - goal.x(), start.y() - goal.y(), 0);
  const Eigen::Vector3d eye =
      goal + 1.5 * (level.normalized() + Eigen::Vector3d(0, 0, 0.7)).normalized();
  Part camera = testing::camera_at(eye, goal, 640, 480, 500);
  auto& image = std::get<DepthImage>(camera.shape);
  image.scale = 0.001;
  testing::render(scene.obstacles, camera);
  std::mt19937_64 random(1);
  std::normal_distribution<float> noise;
  for (float& depth : image.depths) depth = depth > 0 ? std::round(depth + noise(random)) : 0;
  return camera;
}

}  // namespace clearway::bench
