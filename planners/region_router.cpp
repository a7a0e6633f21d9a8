#include "region_router.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// Weights the distance left. A route is only a guess at where to refine, so speed counts most.
constexpr double greed = 2;

}  // namespace

Route RegionRouter::route(const Place& from, const Place& to, Index expansion_limit) {
  labels_.resize(map_.regions().size());
  target_ = to.position;
  ++round_;
  expansions_ = 0;
  heap_.clear();
  offer(from.region, no_index, from.position, 0);
  while (!heap_.empty() && expansions_ < expansion_limit) {
    std::ranges::pop_heap(heap_, std::greater<>());
    const Index region = heap_.back().second;
    heap_.pop_back();
    if (region == to.region) return legs_to(region);
    if (!labels_[region].expanded) expand(region);
  }
  return {};
}

void RegionRouter::expand(Index region) {
  Label& label = labels_[region];
  label.expanded = true;
  ++expansions_;
  for (const Index portal : map_.regions().portals_of(region)) {
    const Index next = map_.regions().portal(portal).other(region);
    if (next == no_index || (labels_[next].round == round_ && labels_[next].expanded)) continue;
    const RegionMap::Gate& gate = map_.gate(portal);
    offer(next, region, gate.position,
          label.cost + norm(gate.position - label.entry) + gate.penalty);
  }
}

void RegionRouter::offer(Index region, Index previous, Vec3 entry, double cost) {
  Label& label = labels_[region];
  const double estimate = cost + greed * norm(target_ - entry);
  if (map_.blocker(region) != RegionMap::open ||
      (label.round == round_ && label.estimate <= estimate))
    return;
  label = {entry, cost, estimate, previous, round_};
  heap_.emplace_back(estimate, region);
  std::ranges::push_heap(heap_, std::greater<>());
}

Route RegionRouter::legs_to(Index region) const {
  Route legs;
  for (; region != no_index; region = labels_[region].previous) {
    legs.push_back({map_.place(region, labels_[region].entry),
                    legs.empty() ? target_ : legs.back().place.position});
  }
  std::ranges::reverse(legs);
  return legs;
}

}  // namespace clearway::detail
