#include "planners/search/widening.hpp"

#include "math/eigen.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/taut.hpp"
#include "planners/search/widener.hpp"

namespace clearway::detail {
namespace {

/// In bytes. It bounds the search for a wide way to the coarser lattice and some 2,000 regions.
constexpr std::size_t detour_memory = std::size_t{2} << 20;

struct PositionRoom {
  using Point = Vec3;

  FreeSpace plain;
  const StopTest& stop;

  static double gap(Vec3 from, Vec3 to) { return norm(to - from); }
  static Vec3 between(Vec3 from, Vec3 to, double share) { return lerp(from, to, share); }
  static Eigen::Vector3d position_of(Vec3 position) { return to_eigen(position); }
  bool is_free(Vec3 from, Vec3 to) const { return plain.is_free(from, to); }
  bool has_margin(Vec3 from, Vec3 to, double margin) const {
    return plain.whole().is_free(from, to, margin);
  }
  bool is_wide(Vec3 from, Vec3 to, double margin) const {
    return plain.whole().with_margin(margin).is_free(from, to, 0);
  }
  double distance(Vec3 position, double limit) const {
    return plain.whole().nearest(position, limit).distance;
  }

  Spot<Vec3> climb(Vec3 position, const Eigen::Vector3d& axis, double target) const {
    const Surroundings<3> around{to_eigen(plain.bounds().min), to_eigen(plain.bounds().max),
                                 [this](const Eigen::Vector3d& place, double limit) {
                                   const auto [distance, gradient] =
                                       plain.whole().nearest(from_eigen(place), limit);
                                   return std::pair(distance, to_eigen(gradient));
                                 },
                                 [this](const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
                                   return is_free(from_eigen(from), from_eigen(to));
                                 }};
    const auto [place, distance] = detail::climb<3>(around, to_eigen(position), axis, target);
    return {from_eigen(place), distance};
  }

  Path wide_path(Vec3 from, Vec3 to, double margin) const {
    const FreeSpace space(plain.whole().with_margin(margin), from, to);
    // Among heavy geometry, even a few regions would take many times as long as the plan.
    return plain.whole().is_heavy()
               ? search_quickly(space, from, {&to, 1}, detour_memory, stop)
               : search_completely(space, from, {&to, 1}, detour_memory, stop).path;
  }

  void thin_out(Path& path, double margin) const {
    detail::thin_out(FreeSpace(plain.whole().with_margin(margin), path.front(), path.back()), path);
  }
};

}  // namespace

WidePath widen(const ConfigurationSpace& space, const Path& path, double preferred,
               const StopTest& stop) {
  const PositionRoom room{{PlanningSpace(space), path.front(), path.back()}, stop};
  return Widener(room, space, preferred, stop).run(path);
}

}  // namespace clearway::detail
