// Lazy Theta*, from A. Nash, S. Koenig and C. Tovey, "Lazy Theta*: Any-Angle Path Planning and Path
// Length Analysis in 3D", AAAI 2010. A box takes its neighbour's parent for its own, and the
// segment is tested only when the box is expanded.
//
// Here a search runs from each end, and the one with fewer open boxes goes on: it is much cheaper
// to search out of a pocket than into one.
#include "planners/search/lattice_search.hpp"

#include <algorithm>
#include <queue>

#include "planners/search/lattice.hpp"

namespace clearway::detail {
namespace {

/// Weights the distance left: fewer boxes are expanded, for routes that differ little once taut.
constexpr double lattice_heuristic_weight = 1.35;

class OneWaySearch {
 public:
  OneWaySearch(const FreeSpace& space, Lattice& lattice, Vec3 from, Vec3 to)
      : space_(space),
        lattice_(lattice),
        to_(to),
        labels_(lattice.size()),
        reached_{{from, 0, no_index}} {
    for (const Index box : lattice.boxes_around(from)) offer(box, lattice.centre(box), 0);
  }

  std::size_t open_count() const { return open_.size(); }

  /// Expands one box, and returns whether the far end can be seen from it.
  bool advance() {
    const Index box = open_.top().second;
    open_.pop();
    Label& label = labels_[box];
    if (label.reached != no_index || label.parent == no_index) return false;
    const Vec3 centre = lattice_.centre(box);
    const Vec3 position = lattice_.spot(box, centre);
    const bool turned = !space_.is_free(position, reached_[label.parent].position);
    if (turned) {
      label = adopt_neighbour(box, position);
      if (label.parent == no_index) return false;
    }
    label.reached = size_of(reached_);
    reached_.push_back({position, label.cost, label.parent});
    // The far end comes into view past a corner, if at all before the search is next to it.
    if ((turned || lattice_.are_near(position, to_)) && space_.is_free(position, to_)) return true;
    for (const Lattice::Step& step : lattice_.neighbours())
      offer(box + step.offset, centre + step.shift, label.parent);
    return false;
  }

  /// From the far end back, once `advance` has returned true.
  Path path() const {
    Path path{to_};
    for (Index i = size_of(reached_) - 1; i != no_index; i = reached_[i].parent)
      path.push_back(reached_[i].position);
    return path;
  }

 private:
  struct Label {
    float cost = std::numeric_limits<float>::max();
    Index parent = no_index;   ///< It indexes `reached_`.
    Index reached = no_index;  ///< Its own place there, once its segment has been tested.
  };
  struct Reached {
    Vec3 position;
    float cost;
    Index parent;
  };

  float cost_through(Index parent, Vec3 position) const {
    return reached_[parent].cost + static_cast<float>(norm(position - reached_[parent].position));
  }

  void offer(Index box, Vec3 centre, Index parent) {
    Label& label = labels_[box];
    if (label.reached != no_index || label.parent == parent || !lattice_.has_free_spot(box, centre))
      return;
    const Vec3 position = lattice_.spot(box, centre);
    const float cost = cost_through(parent, position);
    if (cost >= label.cost) return;
    label = {cost, parent};

    open_.emplace(cost + static_cast<float>(lattice_heuristic_weight * norm(to_ - position)), box);
  }

  /// The cheapest neighbour that has been reached and can be seen.
  Label adopt_neighbour(Index box, Vec3 position) {
    candidates_.clear();
    for (const Lattice::Step& step : lattice_.neighbours()) {
      const Index parent = labels_[box + step.offset].reached;
      if (parent != no_index) candidates_.push_back({cost_through(parent, position), parent});
    }
    std::ranges::sort(candidates_, {}, &Label::cost);
    for (const Label& candidate : candidates_) {
      if (space_.is_free(position, reached_[candidate.parent].position)) return candidate;
    }
    return {};
  }

  using Entry = std::pair<float, Index>;

  const FreeSpace& space_;
  Lattice& lattice_;
  Vec3 to_;
  Vector<Label> labels_;
  Vector<Reached> reached_;
  Vector<Label> candidates_;
  std::priority_queue<Entry, Vector<Entry>, std::greater<>> open_;
};

}  // namespace

Path search_lattice(const FreeSpace& space, Vec3 start, Vec3 goal, double box_count,
                    const StopTest& stop) {
  Lattice lattice(space, box_count);
  OneWaySearch forward(space, lattice, start, goal);
  OneWaySearch backward(space, lattice, goal, start);
  for (Index round = 1; forward.open_count() > 0 && backward.open_count() > 0; ++round) {
    if (round % 256 == 0 && stop()) break;
    OneWaySearch& search = forward.open_count() < backward.open_count() ? forward : backward;
    if (!search.advance()) continue;
    Path path = search.path();
    if (&search == &forward) std::ranges::reverse(path);
    return path;
  }
  return {};
}

}  // namespace clearway::detail
