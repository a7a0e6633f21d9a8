#include "cspace/planning/planning_space.hpp"

#include <set>

#include "cspace/curve_distance.hpp"
#include "cspace/space_state.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

PlanningSpace::PlanningSpace(const ConfigurationSpace& space)
    : space_(Space::of(space)),
      view_(space_.view),
      grid_(grid_in(view_)),
      tolerance_(view_.layout.tolerance),
      segment_is_free_(space_.kernels.segment_is_free),
      segment_is_plainly_free_(space_.kernels.segment_is_plainly_free) {}

PlanningSpace PlanningSpace::with_margin(double margin) const {
  PlanningSpace wide = *this;
  wide.margin_ += margin;
  return wide;
}

bool PlanningSpace::is_heavy() const { return view_.layout.is_heavy; }

bool PlanningSpace::has_images() const { return !view_.bodies.fixed.images.empty(); }

bool PlanningSpace::stays_in_free_voxels(const Vec3& from, const Vec3& to) const {
  return space_.kernels.samples_are_free(view_, from, to);
}

double PlanningSpace::clearance() const { return view_.layout.clearance + margin_; }

bool PlanningSpace::is_free(Vec3 position) const {
  return has_margin() ? is_free(position, position, 0) : space_.is_free(position);
}

bool PlanningSpace::is_free_beyond_cells(const Vec3& from, const Vec3& to, double margin) const {
  const Aabb inner = bounds().grown(-margin_ - margin);
  return (inner.holds(from) && inner.holds(to)) ||
         detail::keeps_distance(space_, std::array{from, to}, clearance() + margin);
}

bool PlanningSpace::keeps_distance(View<Eigen::Vector3d> control_points, double distance) const {
  return detail::keeps_distance(space_, as_vec3(control_points), distance);
}

PlanningSpace::Nearest PlanningSpace::nearest(Vec3 position, double limit) const {
  constexpr double nearness = 0.9;
  const Vec3 point = position - view_.layout.centre;
  const auto [bound, leaves] = CpuBvh::nearest_pair(view_.bodies, translated(point),
                                                    {share::contact * tolerance_, limit, nearness});
  if (leaves.fixed == no_index) return {limit, {}};
  if (bound <= 0) return {0, {}};
  return {bound / nearness, witness_of(view_.bodies, leaves, {point}).normal};
}

Vector<Index> PlanningSpace::obstacles_at(View<Vec3> positions) const {
  constexpr std::size_t most_samples = 10000;
  std::set<Index> obstacles;
  for (std::size_t i = 0; i < positions.size() && obstacles.size() < space_.source.obstacles.size();
       i += positions.size() / most_samples + 1) {
    const Hit hit = space_.kernels.query(view_, positions.subspan(i, 1), Want::first_contact);
    if (hit.fixed_part < space_.source.obstacles.size()) obstacles.insert(hit.fixed_part);
  }
  return {obstacles.begin(), obstacles.end()};
}

const std::any& PlanningSpace::keep(std::any (*make)(const OccupancyGrid&)) const {
  std::call_once(space_.kept_for_planners_made, [&] { space_.kept_for_planners = make(grid_); });
  return space_.kept_for_planners;
}

}  // namespace clearway::detail
