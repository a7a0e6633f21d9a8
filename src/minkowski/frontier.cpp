#include "minkowski/frontier.hpp"

#include <algorithm>
#include <queue>

#include "minkowski/summand_builder.hpp"

namespace clearway::detail {
namespace {

constexpr double station_side = 2;  // In metres: what an arm reaches.
// Sizes are sums of half extents, as fractions of a station's own.
constexpr double shell_split_size = 1.0 / 10;  // Below it, a part of a shell stays whole.
constexpr double crowd_split_size = 1.0 / 64;  // Below it, so does a crowd of shells.
constexpr double cloud_split_size = 1.0 / 24;
constexpr Index crowd = 64;  // More obstacle shells than this are a crowd.
/// Obstacles are kept if they miss the gripper's reach by this share of the bounds, which is far
/// above the rounding of their boxes.
constexpr double reach_spare = 1e-6;
/// Beyond this many cells, splitting a cloud slows the build more than it speeds up queries.
constexpr double cloud_cell_limit = 1024;
/// Up to this many cells a station, nodes are opened all the way to their terminal nodes.
constexpr double cheap_cell_count = 2048;

Aabb enclosing_box(const OrientedBox& box) { return extent(box, world_frame()); }

class FrontierChooser {
 public:
  FrontierChooser(const BodyPair& bodies, const Aabb& bounds, double clearance, double facet_limit)
      : bodies_{&bodies.moving, &bodies.fixed},
        stations_(bounds.size()),
        scale_(dot(stations_.size, splat(0.5))),
        facet_limit_(facet_limit) {
    const Aabb gripper = enclosing_box(bodies.moving.nodes[0].box);
    reach_ = minkowski_sum(bounds, gripper)
                 .grown(clearance + reach_spare * dot(bounds.size(), splat(0.5)));
  }

  FrontierNodes choose() {
    Vector<Entry> whole = split_large_nodes();
    std::ranges::stable_sort(whole, {}, [&](Entry entry) { return node(entry).piece_count; });
    FrontierNodes frontier;
    for (const Entry entry : whole) {
      const Vector<Entry> terminals = terminals_if_cheap(entry);
      const bool opened = !terminals.empty() && try_replace(entry, terminals);
      for (const Entry chosen : opened ? terminals : Vector<Entry>{entry}) {
        (chosen.side == 0 ? frontier.gripper : frontier.obstacles).push_back(chosen.node);
      }
    }
    // Preorder keeps neighbours together, which is all the order that the tree over cells needs.
    std::ranges::sort(frontier.gripper);
    std::ranges::sort(frontier.obstacles);
    return frontier;
  }

 private:
  struct Entry {
    Index side;  ///< 0 for the gripper, 1 for the obstacles.
    Index node;
  };
  struct Load {
    double nodes = 0;
    double faces = 0;
  };

  const BvhNode& node(Entry entry) const { return bodies_[entry.side]->nodes[entry.node]; }

  bool in_reach(Entry entry) const {
    return entry.side == 0 || enclosing_box(node(entry).box).overlaps(reach_);
  }

  double expected_faces(Entry entry) const {
    if (node(entry).in_cloud) return 6;
    if (!node(entry).has_inner_bound()) return 2 * inner_vertex_limit;
    const Piece& piece = bodies_[entry.side]->pieces[node(entry).inner];
    const bool round = piece.disc_radius > 0 || piece.vertices.count < 3;
    return 2 * (round ? leaf_vertex_limit : lesser<Index>(piece.vertices.count, leaf_vertex_limit));
  }

  void count(std::array<Load, 2>& loads, Entry entry, double sign) const {
    loads[entry.side].nodes += sign;
    loads[entry.side].faces += sign * expected_faces(entry);
  }

  bool try_replace(Entry old, const Vector<Entry>& entries) {
    std::array<Load, 2> loads = loads_;
    count(loads, old, -1);
    for (const Entry entry : entries) count(loads, entry, 1);
    const double facets = 1.5 * (loads[0].nodes * loads[1].faces + loads[1].nodes * loads[0].faces);
    if (facets > facet_limit_) return false;
    loads_ = loads;
    return true;
  }

  bool wants_split(const BvhNode& n) const {
    if (n.is_terminal()) return false;
    if (n.in_cloud) {
      const double cells =
          greater<double>(loads_[0].nodes, bodies_[0]->nodes[0].shell_count) * loads_[1].nodes;
      return n.size() > cloud_split_size * scale_ && cells < cloud_cell_limit;
    }
    if (n.has_inner_bound()) return false;
    if (n.shell_count == 1) return n.size() > shell_split_size * scale_;
    return n.size() > crowd_split_size * scale_ || bodies_[1]->nodes[0].shell_count <= crowd;
  }

  /// Largest first, so that a tight budget is spent where it prunes most.
  Vector<Entry> split_large_nodes() {
    const auto smaller = [&](Entry a, Entry b) { return node(a).size() < node(b).size(); };
    std::priority_queue<Entry, Vector<Entry>, decltype(smaller)> pending(smaller);
    for (const Entry root : {Entry{0, 0}, Entry{1, 0}}) {
      count(loads_, root, 1);
      pending.push(root);
    }
    Vector<Entry> whole;
    while (!pending.empty()) {
      const Entry entry = pending.top();
      pending.pop();
      if (wants_split(node(entry))) {
        Vector<Entry> children{{entry.side, entry.node + 1},
                               {entry.side, node(entry).second_child}};
        std::erase_if(children, [&](Entry child) { return !in_reach(child); });
        if (try_replace(entry, children)) {
          for (const Entry child : children) pending.push(child);
          continue;
        }
      }
      whole.push_back(entry);
    }
    return whole;
  }

  Vector<Entry> terminals_if_cheap(Entry entry) const {
    Vector<Entry> terminals;
    if (node(entry).has_inner_bound() ||
        (loads_[entry.side].nodes + node(entry).piece_count) * loads_[1 - entry.side].nodes >
            cheap_cell_count * stations_.count) {
      return terminals;
    }
    for (Index i = entry.node; i < entry.node + node(entry).subtree_size(); ++i) {
      if (node({entry.side, i}).is_terminal()) terminals.push_back({entry.side, i});
    }
    return terminals;
  }

  std::array<const BodyView*, 2> bodies_;
  Stations stations_;
  double scale_;
  double facet_limit_;
  Aabb reach_;
  std::array<Load, 2> loads_{};
};

}  // namespace

Stations::Stations(Vec3 whole) : size(whole) {
  constexpr double most_stations = 16;
  for (double side = station_side; side < largest(whole); side *= 1.1) {
    const Vec3 counts = upper(whole * (1 / side), splat(1));
    if (counts.x * counts.y * counts.z > most_stations) continue;
    size = lower(whole, splat(side));
    count = counts.x * counts.y * counts.z;
    break;
  }
}

FrontierNodes choose_frontier(const BodyPair& bodies, const Aabb& bounds, double clearance,
                              double facet_limit) {
  if (bodies.fixed.nodes.empty()) return {};
  return FrontierChooser(bodies, bounds, clearance, facet_limit).choose();
}

}  // namespace clearway::detail
