// Trees that turn only toward the goal come first. Then each round lets them turn farther away, and
// asks the planner for translation.
#include "planners/turning/free_search.hpp"

#include "planners/sampling/pulling.hpp"
#include "planners/sampling/rrt_connect.hpp"
#include "planners/turning/free_coordinates.hpp"
#include "planners/turning/slides.hpp"
#include "planners/turning/translation_guide.hpp"

namespace clearway::detail {
namespace {

using FreePoints = Vector<FreeCoordinates::Point>;

FreePoints points_in(const FreeCoordinates& coordinates, View<GripperPose> poses) {
  FreePoints points;
  for (const GripperPose& pose : poses) points.push_back(coordinates.point_of(pose));
  return points;
}

/// The two ends stay exactly as they are.
Vector<GripperPose> poses_between(const FreeCoordinates& coordinates, const FreePoints& points,
                                  const GripperPose& first, const GripperPose& last) {
  Vector<GripperPose> poses{first};
  for (std::size_t i = 1; i + 1 < points.size(); ++i)
    poses.push_back(coordinates.pose_at(points[i]));
  poses.push_back(last);
  return poses;
}

/// True if an angle leaves the range that it has between the two ends.
bool turns_aside(const FreePoints& points) {
  return std::ranges::any_of(points, [&](const FreeCoordinates::Point& point) {
    const auto product = (point - points.front()).cwiseProduct(point - points.back());
    return product.tail<3>().maxCoeff() > 1e-12;
  });
}

/// It takes the coordinates that suit the path's own ends.
Vector<GripperPose> pulled_taut(const PoseSpace<GripperPose>& space, View<GripperPose> path,
                                const StopTest& stop) {
  const FreeCoordinates coordinates(space, path.front(), path.back());
  FreePoints points = points_in(coordinates, path);
  pull_from_trees(coordinates, points, stop);
  return poses_between(coordinates, points, path.front(), path.back());
}

/// Its samples have angles within `spare` radians of those of the ends.
RrtConnect<FreeCoordinates> trees_within(const FreeCoordinates& coordinates,
                                         const FreeCoordinates::Point& start,
                                         const FreePoints& goals, double spare) {
  FreeCoordinates::Point least = start;
  FreeCoordinates::Point most = start;
  for (const auto& goal : goals) {
    least = least.cwiseMin(goal);
    most = most.cwiseMax(goal);
  }
  Sampler sampler(coordinates, start, goals[0]);
  sampler.keep_angles_between(clamped_to(coordinates, least - coordinates.radian() * spare),
                              clamped_to(coordinates, most + coordinates.radian() * spare));
  const double size = (coordinates.most() - coordinates.least()).head<3>().norm();
  return {coordinates, start, goals, sampler, greater(size / 4, coordinates.radian()[3] / 2)};
}

}  // namespace

SearchResultOf<GripperPose> search_freely(const PoseSpace<GripperPose>& space,
                                          const GripperPose& start, View<GripperPose> goals,
                                          const SearchLimits& limits) {
  constexpr std::array spares{0.0, 0.2, 0.5, 1.0, 1.7, 3.2};
  constexpr Index samples_per_effort = 600;
  if (space.is_free(start, goals[0])) return {SearchOutcome::found, {start, goals[0]}};
  const FreeCoordinates coordinates(space, start, goals[0]);
  const FreePoints ends = points_in(coordinates, goals);
  TranslationGuide<GripperPose> guide(space, start, goals, limits);
  std::optional<RrtConnect<FreeCoordinates>> trees;
  std::size_t round = 0;
  for (Rounds rounds(limits.patience); rounds.is_left() && !limits.stop(); ++rounds, ++round) {
    // The narrow ranges come again, with more samples. Every other round has the widest one.
    const std::size_t stage = round < spares.size() ? round
                              : round % 2 == 0      ? round / 2 % spares.size()
                                                    : spares.size() - 1;
    std::optional<RrtConnect<FreeCoordinates>> narrow;
    auto& own = stage + 1 == spares.size() ? trees : narrow;
    if (!own)
      own.emplace(trees_within(coordinates, coordinates.point_of(start), ends, spares[stage]));
    if (own->bytes() > limits.memory_limit) return {SearchOutcome::out_of_memory};
    FreePoints points =
        round == 0 ? search_by_slides(space, coordinates, start, goals, limits) : FreePoints();
    const auto samples =
        static_cast<int>(samples_worth(rounds.of(samples_per_effort), own->size()));
    if (turns_aside(points)) {
      if (const auto plain = guide.search_briefly(); !plain.empty())
        points = points_in(coordinates, plain);
    }
    if (points.empty()) points = own->grow(samples, limits.stop);
    if (points.empty()) points = points_in(coordinates, guide.search(rounds));
    if (points.empty()) continue;
    const GripperPose& goal = goals[std::ranges::find(ends, points.back()) - ends.begin()];
    const auto pull = [&](View<GripperPose> path) { return pulled_taut(space, path, limits.stop); };
    return {
        SearchOutcome::found,
        without_detour(space, pull(poses_between(coordinates, points, start, goal)), limits, pull)};
  }
  return {};
}

void thin_out(const PoseSpace<GripperPose>& space, Vector<GripperPose>& path) {
  const FreeCoordinates coordinates(space, path.front(), path.back());
  FreePoints points = points_in(coordinates, path);
  Shortener(coordinates, points).thin_out();
  path = poses_between(coordinates, points, path.front(), path.back());
}

}  // namespace clearway::detail
