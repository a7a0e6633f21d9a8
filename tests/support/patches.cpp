#include "patches.hpp"

#include "scenes.hpp"

namespace clearway::testing {
namespace {

NurbsPatch revolved(const NurbsCurve& profile) {
  const NurbsCurve circle = circle_curve(1, 0);
  NurbsPatch patch{.degrees = {2, profile.degree}, .knots = {circle.knots, profile.knots}};
  for (std::size_t i = 0; i < circle.points.size(); ++i) {
    patch.points.emplace_back();
    patch.weights.emplace_back();
    for (std::size_t j = 0; j < profile.points.size(); ++j) {
      patch.points[i].emplace_back(circle.points[i] * profile.points[j].x() +
                                   Eigen::Vector3d(0, 0, profile.points[j].z()));
      patch.weights[i].push_back(circle.weights[i] * profile.weights[j]);
    }
  }
  return patch;
}

}  // namespace

NurbsPatch plane_patch(const Eigen::Vector3d& centre, const Eigen::Vector3d& u,
                       const Eigen::Vector3d& v) {
  return {{{centre - u - v, centre - u + v}, {centre + u - v, centre + u + v}}};
}

NurbsCurve circle_curve(double radius, double z) {
  const double r = radius;
  const double w = std::sqrt(0.5);
  return {{{r, 0, z},
           {r, r, z},
           {0, r, z},
           {-r, r, z},
           {-r, 0, z},
           {-r, -r, z},
           {0, -r, z},
           {r, -r, z},
           {r, 0, z}},
          {1, w, 1, w, 1, w, 1, w, 1},
          2,
          {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4}};
}

NurbsPatch cylinder_patch(double radius, double length) {
  return revolved({{{radius, 0, -length / 2}, {radius, 0, length / 2}}, {1, 1}, 1, {0, 0, 1, 1}});
}

NurbsPatch sphere_patch(double radius) {
  const double r = radius;
  const double w = std::sqrt(0.5);
  return revolved({{{0, 0, -r}, {r, 0, -r}, {r, 0, 0}, {r, 0, r}, {0, 0, r}},
                   {1, w, 1, w, 1},
                   2,
                   {0, 0, 0, 1, 1, 2, 2, 2}});
}

NurbsPatch quadric_patch(double a, double b) {
  NurbsPatch patch;
  for (const double x : {-1, 0, 1}) {
    patch.points.emplace_back();
    for (const double y : {-1, 0, 1})
      patch.points.back().emplace_back(x, y, a * (2 * x * x - 1) + b * (2 * y * y - 1));
  }
  return patch;
}

NurbsPatch placed(NurbsPatch patch, const Eigen::Isometry3d& pose) {
  for (auto& row : patch.points) {
    for (Eigen::Vector3d& point : row) point = pose * point;
  }
  return patch;
}

std::array<NurbsPatch, 2> random_bicubic_pair(std::uint64_t seed) {
  Random random(seed);
  std::array<NurbsPatch, 2> pair;
  for (NurbsPatch& patch : pair) {
    patch.points.resize(4);
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; j < 4; ++j)
        patch.points[i].emplace_back(i / 3.0 - 0.5, j / 3.0 - 0.5, random.between(-0.5, 0.5));
    }
  }
  const Eigen::Vector3d axis = random.vector(-1, 1).normalized();
  pair[1] = placed(pair[1], Eigen::Isometry3d(Eigen::AngleAxisd(
                                random.between(0, seed % 2 == 0 ? 0.3 : 1.5), axis)));
  return pair;
}

}  // namespace clearway::testing
