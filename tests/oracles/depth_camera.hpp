// Depth images of meshes, and what such an image blocks. The tests and the benchmarks share it.
#pragma once

#include "clearway/scene.hpp"

namespace clearway::testing {

/// A camera at `eye` that looks at `target`. Its image has no depths yet.
Part camera_at(const Eigen::Vector3d& eye, const Eigen::Vector3d& target, std::size_t width,
               std::size_t height, double focal_length);

/// Gives each pixel the depth of the first part on its middle line of sight, or 0 if there is none.
void render(const std::vector<Part>& parts, Part& camera);

/// The point at this depth on a line of sight, in the optical frame. Pixels have whole u and v.
Eigen::Vector3d point_at(const DepthImage& image, double u, double v, double depth);

/// The depth from which a pixel blocks, in metres. It is infinite outside the image.
double blocking_depth(const DepthImage& image, long u, long v);

/// Whether a point of the optical frame lies in a pixel's pyramid.
bool is_behind(const DepthImage& image, const Eigen::Vector3d& point);

/// The surface of all pyramids up to the depth `far`, where it is open.
Mesh surface_of(const DepthImage& image, double far);

}  // namespace clearway::testing
