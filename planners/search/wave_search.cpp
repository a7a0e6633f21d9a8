// A breadth-first wave over the lattice's bits. Its links are free already, so only the ends and
// the shortcuts need queries.
#include "planners/search/wave_search.hpp"

#include <algorithm>

#include "planners/search/wave_step.hpp"

namespace clearway::detail {
namespace {

/// A step along all axes at once grows the wave by an octahedron, and one along each axis in turn
/// by a cube. This mix of the two keeps it round within 8%, so that steps measure length.
constexpr std::array<int, 5> wave_pattern{WaveStep::all_axes, 0, 1, WaveStep::all_axes, 2};

/// A way through mixed voxels is worth a closer look if it takes this share of the steps.
constexpr double shortcut_share = 0.7;

/// The nearest linked nodes that can be seen from `end`.
Vector<Index> visible_nodes_near(const FreeSpace& space, const VoxelLattice& lattice, Vec3 end) {
  constexpr int reach = 2;
  constexpr std::size_t wanted = 3;
  std::array<std::pair<int, int>, 3> spans;
  for (int axis = 0; axis < 3; ++axis) {
    const double place =
        lattice.spacing[axis] > 0 ? (end[axis] - lattice.origin[axis]) / lattice.spacing[axis] : 0;
    const auto below = static_cast<int>(std::floor(place));
    spans[axis] = {greater(below + 1 - reach, 0),
                   lesser(below + 1 + reach, static_cast<int>(lattice.count[axis]))};
  }
  struct Candidate {
    double distance;
    Index node;
  };
  Vector<Candidate> candidates;
  candidates.reserve(std::size_t{8} * reach * reach * reach);
  for (int z = spans[2].first; z < spans[2].second; ++z) {
    for (int y = spans[1].first; y < spans[1].second; ++y) {
      for (int x = spans[0].first; x < spans[0].second; ++x) {
        const Index node =
            lattice.node_at({static_cast<Index>(x), static_cast<Index>(y), static_cast<Index>(z)});
        bool linked = false;
        for (int axis = 0; axis < 3; ++axis)
          linked = linked || lattice.is_linked(node, axis) ||
                   lattice.is_linked(node - lattice.offsets[axis], axis);
        if (linked)
          candidates.push_back(
              {squared_norm(lattice.origin + scaled({1.0 * x, 1.0 * y, 1.0 * z}, lattice.spacing) -
                            end),
               node});
      }
    }
  }
  Vector<Index> visible;
  while (!candidates.empty() && visible.size() < wanted) {
    Candidate& nearest = *std::ranges::min_element(candidates, {}, &Candidate::distance);
    if (space.is_free(end, lattice.position(nearest.node))) visible.push_back(nearest.node);
    nearest = candidates.back();
    candidates.pop_back();
  }
  return visible;
}

class Wave {
 public:
  Wave(const VoxelLattice& lattice, const Vector<Index>& sources)
      : lattice_(lattice),
        layer_(lattice.offsets[2] / nodes_per_word),
        reached_(lattice.word_count()),
        next_(lattice.word_count()),
        begin_(std::ranges::min(sources) / lattice.offsets[2] * layer_),
        end_((std::ranges::max(sources) / lattice.offsets[2] + 1) * layer_) {
    for (const Index node : sources)
      reached_[node / nodes_per_word] |= static_cast<NodeBits>(1 << node % nodes_per_word);
    tallies_.push_back(reached_);
  }

  Index steps() const { return steps_; }

  /// The first of `targets` that it reaches in up to `step_limit` steps, or `no_index`.
  Index run_to(const Vector<Index>& targets, Index step_limit, const StopTest& stop) {
    do {
      for (const Index target : targets) {
        if (has_reached(target)) return target;
      }
    } while (steps_ < step_limit && advance() && (steps_ % 256 != 0 || !stop()));
    return no_index;
  }

  /// The nodes from one that it has reached back to a source.
  Path trace_back(Index node) const {
    Path path{lattice_.position(node)};
    for (Index step = step_of(node); step > 1;) {
      const Index from = node;
      const auto consider = [&](Index neighbour) {
        if (!has_reached(neighbour)) return;
        if (const Index earlier = step_of(neighbour); earlier < step) {
          step = earlier;
          node = neighbour;
        }
      };
      for (int axis = 0; axis < 3; ++axis) {
        const Index offset = lattice_.offsets[axis];
        if (lattice_.is_linked(from, axis)) consider(from + offset);
        if (lattice_.is_linked(from - offset, axis)) consider(from - offset);
      }
      path.push_back(lattice_.position(node));
    }
    return path;
  }

 private:
  bool has_reached(Index node) const { return VoxelLattice::has(reached_.data(), node); }

  /// False once it can spread no further.
  bool advance() {
    const int axis = wave_pattern[steps_ % wave_pattern.size()];
    if (axis == 2 || axis == WaveStep::all_axes) {
      begin_ = greater(begin_ - layer_, layer_);
      end_ = lesser(end_ + layer_, lattice_.word_count() - layer_);
    }
    const Index tally = lowest_bit(++steps_);
    if (tally == tallies_.size()) tallies_.emplace_back(reached_.size());
    const bool grew = spread(
        {lattice_, begin_, end_, axis, reached_.data(), next_.data(), tallies_[tally].data()});
    reached_.swap(next_);
    return grew || axis != WaveStep::all_axes;
  }

  /// Step s toggles the bit in which the Gray codes of s - 1 and s differ, for every node reached.
  /// So the tallies tell when each node was reached, at the cost of one store a step.
  Index step_of(Index node) const {
    Index code = steps_ ^ steps_ >> 1;
    for (Index bit = 0; bit < tallies_.size(); ++bit)
      code ^= static_cast<Index>(VoxelLattice::has(tallies_[bit].data(), node)) << bit;
    for (const int shift : {1, 2, 4, 8, 16}) code ^= code >> shift;
    return code + 1;
  }

  const VoxelLattice& lattice_;
  Index layer_;
  Vector<NodeBits> reached_;
  Vector<NodeBits> next_;
  Vector<Vector<NodeBits>> tallies_;
  Index begin_;
  Index end_;
  Index steps_ = 1;  ///< The sources are the first.
};

/// From each corner, the last step in view that a bisection finds is the next one.
Path shortcut(const FreeSpace& space, const Path& steps) {
  Path path{steps.front()};
  for (std::size_t corner = 0; corner + 1 < steps.size();) {
    std::size_t seen = corner;
    std::size_t hidden = steps.size();
    for (std::size_t next = hidden - 1; next > seen; next = (seen + hidden) / 2)
      (space.is_free(steps[corner], steps[next]) ? seen : hidden) = next;
    if (seen == corner) return {};  // Voxels that are finer than the margin.
    corner = seen;
    path.push_back(steps[corner]);
  }
  return path;
}

}  // namespace

WaveRoute search_by_wave(const FreeSpace& space, Vec3 start, View<Vec3> goals,
                         const StopTest& stop) {
  const Aabb& whole = space.whole().bounds();
  if (!space.bounds().holds(whole.min) || !space.bounds().holds(whole.max)) return {};
  const auto& lattices = space.whole().kept<VoxelLattices>();
  const VoxelLattice& lattice = lattices.free;
  Vector<Index> sources;
  Vector<Vec3> goals_of_sources;
  for (const Vec3& goal : goals) {
    append(sources, visible_nodes_near(space, lattice, goal));
    goals_of_sources.resize(sources.size(), goal);
  }
  const Vector<Index> targets =
      sources.empty() ? sources : visible_nodes_near(space, lattice, start);
  if (targets.empty()) return {};
  Wave wave(lattice, sources);
  const Index target = wave.run_to(targets, no_index, stop);
  if (target == no_index) return {};

  Path steps{start};
  append(steps, wave.trace_back(target));
  const auto source =
      std::ranges::find(sources, steps.back(), [&](Index node) { return lattice.position(node); });
  const Vec3 goal = goals_of_sources.at(source - sources.begin());
  steps.push_back(goal);
  WaveRoute route{shortcut(space, steps)};
  route.may_be_detour = route.path.empty() ||
                        (shortcut_share * length_of(route.path) > norm(goal - start) &&
                         Wave(lattices.unblocked, sources)
                                 .run_to(targets, static_cast<Index>(shortcut_share * wave.steps()),
                                         stop) != no_index);
  return route;
}

}  // namespace clearway::detail
