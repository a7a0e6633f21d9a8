#pragma once

#include "planners/search/region_map.hpp"

namespace clearway::detail {

/// A straight move within one region.
struct Leg {
  Place place;  ///< Where it begins.
  Vec3 to;
};

using Route = Vector<Leg>;

/// `SearchEnds`, with the regions that hold the positions.
struct RouteEnds {
  Vector<Place> starts{};
  Vector<Place> goals{};
  Vector<GoalBall> balls{};
};

/// A* over open regions, each entered at a gate. It keeps its arrays from one route to the next.
class RegionRouter {
 public:
  explicit RegionRouter(const RegionMap& map) : map_(map) {}

  /// Empty if there is none, or if it takes more than `expansion_limit` regions to find.
  Route route(const RouteEnds& ends, Index expansion_limit);

  /// How many regions the search for the last route expanded.
  Index expansions() const { return expansions_; }
  std::size_t bytes() const {
    return labels_.capacity() * sizeof(Label) + heap_.capacity() * sizeof(Entry);
  }

 private:
  struct Label {
    Vec3 entry{};
    double cost = 0;
    double estimate = 0;
    Index previous = no_index;
    Index round = 0;
    bool expanded = false;
  };
  using Entry = std::pair<double, Index>;

  void expand(const RouteEnds& ends, Index region);
  void offer(const RouteEnds& ends, Index region, Index previous, Vec3 entry, double cost);
  std::optional<Vec3> goal_in(const RouteEnds& ends, Index region) const;
  Route legs_to(Index region, Vec3 goal) const;

  const RegionMap& map_;
  Vector<Label> labels_;
  Vector<Entry> heap_;
  Index round_ = 0;
  Index expansions_ = 0;
};

}  // namespace clearway::detail
