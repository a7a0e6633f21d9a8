#include "planners/search/widening.hpp"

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

  Spot<Vec3> climb(Vec3 position, Vec3 axis, double target) const {
    return detail::climb(
        {plain.bounds(),
         [this](Vec3 place, double limit) { return plain.whole().nearest(place, limit); },
         [this](Vec3 from, Vec3 to) { return is_free(from, to); }},
        position, axis, target);
  }

  Path wide_path(Vec3 from, Vec3 to, double margin) const {
    const FreeSpace space(plain.whole().with_margin(margin), from, to);
    // Among heavy geometry, even a few regions would take many times as long as the plan.
    return plain.whole().is_heavy() ? search_quickly(space, from, to, detour_memory, stop)
                                    : search_completely(space, from, to, detour_memory, stop).path;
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
