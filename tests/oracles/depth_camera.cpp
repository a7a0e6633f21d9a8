#include "oracles/depth_camera.hpp"

#include "oracles/tessellation.hpp"

namespace clearway::testing {
namespace {

/// The triangle is in the optical frame.
void draw(const std::array<Eigen::Vector3d, 3>& corners, DepthImage& image) {
  const Eigen::AlignedBox2d whole(Eigen::Vector2d::Zero(),
                                  Eigen::Vector2d(image.width - 1, image.height - 1));
  Eigen::AlignedBox2d pixels;
  for (const Eigen::Vector3d& p : corners) {
    pixels.extend(p.z() > 0
                      ? Eigen::AlignedBox2d(Eigen::Vector2d(image.cx + image.fx * p.x() / p.z(),
                                                            image.cy + image.fy * p.y() / p.z()))
                      : whole);
  }
  pixels.clamp(whole);
  if (pixels.isEmpty()) return;
  Eigen::Matrix3d edges;
  edges << corners[0], corners[1], corners[2];
  const Eigen::Matrix3d weights_of = edges.inverse();
  for (auto v = std::lround(pixels.min().y()); v <= std::lround(pixels.max().y()); ++v) {
    for (auto u = std::lround(pixels.min().x()); u <= std::lround(pixels.max().x()); ++u) {
      const Eigen::Vector3d weights =
          weights_of * point_at(image, static_cast<double>(u), static_cast<double>(v), 1);
      if (!(weights.array() >= 0).all()) continue;
      float& known = image.depths[v * image.width + u];
      const auto depth = static_cast<float>(1 / weights.sum() / image.scale);
      if (known == 0 || depth < known) known = depth;
    }
  }
}

}  // namespace

Part camera_at(const Eigen::Vector3d& eye, const Eigen::Vector3d& target, std::size_t width,
               std::size_t height, double focal_length) {
  const DepthImage image{std::vector<float>(width * height),
                         width,
                         height,
                         focal_length,
                         focal_length,
                         static_cast<double>(width - 1) / 2,
                         static_cast<double>(height - 1) / 2};
  Eigen::Matrix3d axes;
  axes.col(2) = (target - eye).normalized();
  axes.col(0) = axes.col(2).cross(Eigen::Vector3d(0, 1e-3, 1)).normalized();
  axes.col(1) = axes.col(2).cross(axes.col(0));
  return {"camera", image, eye, Eigen::Quaterniond(axes)};
}

void render(const std::vector<Part>& parts, Part& camera) {
  constexpr int sides = 64;
  for (const Part& part : parts) {
    const Mesh mesh =
        transformed(tessellate(part.shape, sides), pose_of(camera).inverse() * pose_of(part));
    for (const auto& [a, b, c] : mesh.triangles)
      draw({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]},
           std::get<DepthImage>(camera.shape));
  }
}

Eigen::Vector3d point_at(const DepthImage& image, double u, double v, double depth) {
  return depth * Eigen::Vector3d((u - image.cx) / image.fx, (v - image.cy) / image.fy, 1);
}

double blocking_depth(const DepthImage& image, long u, long v) {
  if (u < 0 || v < 0 || u >= static_cast<long>(image.width) || v >= static_cast<long>(image.height))
    return INFINITY;
  const double value = image.depths[v * image.width + u];
  if (value == 0 || std::isnan(value))
    return image.missing == DepthImage::Missing::free ? INFINITY : 0;
  return std::max(value * image.scale - image.margin, 0.0);
}

bool is_behind(const DepthImage& image, const Eigen::Vector3d& point) {
  return point.z() > 0 &&
         point.z() >= blocking_depth(image,
                                     std::lround(image.cx + image.fx * point.x() / point.z()),
                                     std::lround(image.cy + image.fy * point.y() / point.z()));
}

Mesh surface_of(const DepthImage& image, double far) {
  Mesh mesh;
  const auto add_quad = [&](const std::array<Eigen::Vector3d, 4>& corners) {
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
    if (corners[0] != corners[1]) mesh.triangles.push_back({first, first + 1, first + 2});
    if (corners[2] != corners[3]) mesh.triangles.push_back({first, first + 2, first + 3});
  };
  constexpr std::array<std::array<long, 2>, 4> sides{{{0, -1}, {1, 0}, {0, 1}, {-1, 0}}};
  for (long v = 0; v < static_cast<long>(image.height); ++v) {
    for (long u = 0; u < static_cast<long>(image.width); ++u) {
      const double own = blocking_depth(image, u, v);
      if (own >= far) continue;
      const auto corner = [&](int i, double depth) {
        return point_at(image, static_cast<double>(u) + (i % 4 % 3 == 0 ? -0.5 : 0.5),
                        static_cast<double>(v) + (i % 4 < 2 ? -0.5 : 0.5), depth);
      };
      add_quad({corner(0, own), corner(1, own), corner(2, own), corner(3, own)});
      for (int i = 0; i < 4; ++i) {
        const double end = std::min(blocking_depth(image, u + sides[i][0], v + sides[i][1]), far);
        if (end > own)
          add_quad({corner(i, own), corner(i + 1, own), corner(i + 1, end), corner(i, end)});
      }
    }
  }
  return mesh;
}

}  // namespace clearway::testing
