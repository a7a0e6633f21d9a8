#include <ompl/base/ScopedState.h>

#include <deque>
#include <optional>

#include "clearway/ompl.hpp"
#include "math/eigen.hpp"
#include "planners/ompl/batch_roadmap.hpp"
#include "planners/ompl/position_planner.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;
using detail::SearchOutcome;
using detail::SearchResult;
using Eigen::Vector3d;

// Each round doubles the roadmap, up to a size that still lets a time limit be kept.
constexpr std::size_t first_round = 1 << 11;
constexpr std::size_t largest_round = 1 << 16;
/// About 400 MB.
constexpr std::size_t vertex_limit = 1 << 21;

class RoadmapPlanner final : public detail::PositionPlanner {
 public:
  RoadmapPlanner(const ConfigurationSpace& space, const ob::SpaceInformationPtr& information)
      : PositionPlanner(space, information, "BatchPRM"),
        sampler_(information->allocStateSampler()),
        roadmap_(std::in_place, space) {}

  /// `clearQuery` and a new problem definition keep the roadmap.
  void clear() override {
    Planner::clear();
    roadmap_.emplace(space());
    states_.clear();
  }
  void clearQuery() override { pis_.restart(); }

  void getPlannerData(ob::PlannerData& data) const override {
    Planner::getPlannerData(data);
    while (states_.size() < roadmap_->vertices().size()) {
      const Vector3d& position = roadmap_->vertices()[states_.size()];
      map().write(position, states_.emplace_back(si_).get());
    }
    const auto vertex = [&](std::size_t i) { return ob::PlannerDataVertex(states_[i].get()); };
    for (std::size_t i = 0; i < states_.size(); ++i) {
      data.addVertex(vertex(i));
      for (const std::uint32_t j : roadmap_->neighbours()[i]) data.addEdge(vertex(i), vertex(j));
    }
  }

 private:
  SearchResult connect(const Round& round) override {
    while (true) {
      const detail::Path path = path_along_roadmap(round.ends);
      if (!path.empty()) return {SearchOutcome::found, path};
      const std::size_t size = roadmap_->vertices().size();
      if (size >= vertex_limit) return {SearchOutcome::out_of_memory};
      if (round.stop()) return {SearchOutcome::stopped};
      const std::size_t count = std::clamp(size, first_round, largest_round);
      std::vector<Vector3d> samples = detail::sample_uniformly(*si_, *sampler_, map(), count);
      if (!round.ends.balls.empty()) sample_near(round.ends.balls, count / 4, samples);
      roadmap_->grow(samples);
      if (round.has_new_goals()) return {SearchOutcome::stopped};
    }
  }

  /// A goal's own state is a better end than some position near it.
  detail::Path path_along_roadmap(const detail::SearchEnds& ends) const {
    detail::Path path;
    if (!ends.goals.empty()) path = roadmap_->shortest_path({ends.starts, ends.goals});
    if (path.empty() && !ends.balls.empty())
      path = roadmap_->shortest_path({.starts = ends.starts, .balls = ends.balls});
    return path;
  }

  /// Uniform samples seldom hit a small ball. These thin out away from it, to 8 times its radius,
  /// so that those in it are joined to the rest of the roadmap.
  void sample_near(const detail::Vector<detail::GoalBall>& balls, std::size_t count,
                   std::vector<Vector3d>& samples) {
    const detail::Aabb bounds = state_bounds();
    for (std::size_t i = 0; i < count; ++i) {
      const detail::GoalBall& ball =
          balls[random_.uniformInt(0, static_cast<int>(balls.size()) - 1)];
      const double reach = std::ldexp(ball.radius, static_cast<int>(i % 4));
      Vector3d sample;
      for (int axis = 0; axis < 3; ++axis) {
        const auto within = [&](double x) {
          return std::clamp(x, bounds.min[axis], bounds.max[axis]);
        };
        sample[axis] = random_.uniformReal(within(ball.centre[axis] - reach),
                                           within(ball.centre[axis] + reach));
      }
      samples.push_back(sample);
    }
  }

  ob::StateSamplerPtr sampler_;
  ompl::RNG random_;
  std::optional<detail::BatchRoadmap> roadmap_;
  mutable std::deque<ob::ScopedState<>> states_;  ///< What planner data points to.
};

}  // namespace

ob::PlannerPtr make_roadmap_planner(const ConfigurationSpace& space,
                                    const ob::SpaceInformationPtr& space_information) {
  return std::make_shared<RoadmapPlanner>(space, space_information);
}

}  // namespace clearway
