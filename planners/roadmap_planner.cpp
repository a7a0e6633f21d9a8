#include <ompl/base/ScopedState.h>

#include <deque>
#include <optional>

#include "batch_roadmap.hpp"
#include "clearway/ompl.hpp"
#include "position_planner.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;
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
  ob::PlannerStatus connect(const Ends& ends, const ob::PlannerTerminationCondition& stop,
                            std::vector<Vector3d>& path) override {
    while ((path = roadmap_->shortest_path(ends.starts, ends.goals)).empty()) {
      const std::size_t size = roadmap_->vertices().size();
      if (stop || size >= vertex_limit) return ob::PlannerStatus::TIMEOUT;
      roadmap_->grow(detail::sample_uniformly(*si_, *sampler_, map(),
                                              std::clamp(size, first_round, largest_round)));
    }
    return ob::PlannerStatus::EXACT_SOLUTION;
  }

  ob::StateSamplerPtr sampler_;
  std::optional<detail::BatchRoadmap> roadmap_;
  mutable std::deque<ob::ScopedState<>> states_;  ///< What planner data points to.
};

}  // namespace

ob::PlannerPtr make_roadmap_planner(const ConfigurationSpace& space,
                                    const ob::SpaceInformationPtr& space_information) {
  return std::make_shared<RoadmapPlanner>(space, space_information);
}

}  // namespace clearway
