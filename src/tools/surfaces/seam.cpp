// Descends both quadtrees to pairs of nodes whose normals are all well apart. Those hold no loop,
// and at most one nearly straight stretch of the seam, so one seed finds it.
#include "tools/surfaces/seam.hpp"

#include <algorithm>
#include <set>

#include "tools/surfaces/branches.hpp"
#include "tools/surfaces/contact_curves.hpp"
#include "tools/surfaces/march.hpp"

namespace clearway {
namespace detail {
namespace {

// In radians.
constexpr double seed_cone = 0.35;     // A wider node is too bent for Newton's method.
constexpr double overlap_cone = 0.15;  // A wider node is not tried for an overlap.
constexpr double tangent_cone = 0.01;  // A narrower node is not split to tell the normals apart.
constexpr int quadtree_depth_limit = 11;

class SeamSearch {
 public:
  SeamSearch(const SurfaceModel& a, const SurfaceModel& b, double tolerance)
      : trees_{Quadtree(a), Quadtree(b)}, result_{pair_of(tolerance)} {}

  TracedSeam run() {
    descend({0, 0});
    // The best conditioned tracers go first, and each later one skips what they have found.
    for (const auto& [edge, guess] : edge_seeds_) try_edge(edge, guess);
    for (const TrackPoint& seed : tangent_seeds_.valleys) try_valley(seed);
    for (const Junction& guess : tangent_seeds_.crossings) add_crossing_seed(guess, {});
    std::ranges::stable_sort(crossing_seeds_, std::greater<>(),
                             [](const Junction& seed) { return squared_norm(seed.heading()); });
    for (const Junction& seed : crossing_seeds_) try_crossing(seed);
    result_.tracks = branches_.finish();
    add_points_and_overlaps();
    result_.rest.leaf_pairs = trees_[0].leaf_count() * trees_[1].leaf_count();
    return std::move(result_);
  }

 private:
  using Nodes = std::array<QuadNode*, 2>;

  SurfacePair pair_of(double tolerance) {
    const QuadNode& a = trees_[0].node(0);
    const QuadNode& b = trees_[1].node(0);
    if (!(a.size() > 0 && b.size() > 0)) throw Error("a surface is a single point");
    return {trees_[0].surface(), trees_[1].surface(), tolerance, 2 * lesser(a.size(), b.size()),
            greater(norm(a.box.centre) + a.size(), norm(b.box.centre) + b.size())};
  }

  void descend(std::array<Index, 2> indices) {
    const Nodes nodes{&trees_[0].node(indices[0]), &trees_[1].node(indices[1])};
    ++result_.rest.tested_pairs;
    if (boxes_are_apart(nodes[0]->box, nodes[1]->box, pair_.tolerance)) return;
    const int side = side_to_split(nodes);
    if (side < 0) return;
    const Range children = trees_[side].children_of(indices[side]);
    for (indices[side] = children.first; indices[side] < children.end(); ++indices[side])
      descend(indices);
  }

  static bool can_split(const QuadNode* node) { return node->depth < quadtree_depth_limit; }

  /// That side if it can be split, or else the other, or -1.
  static int either(const Nodes& nodes, int side) {
    if (can_split(nodes[side])) return side;
    return can_split(nodes[1 - side]) ? 1 - side : -1;
  }

  /// -1 once the pair is dealt with.
  int side_to_split(const Nodes& nodes) {
    const QuadNode& a = *nodes[0];
    const QuadNode& b = *nodes[1];
    const int larger = a.size() >= b.size() ? 0 : 1;
    const int wider = a.cone == b.cone ? larger : static_cast<int>(b.cone > a.cone);
    for (const int side : {wider, 1 - wider}) {
      const bool is_bent = nodes[side]->cone > seed_cone || nodes[side]->skew > 2 * seed_cone;
      if (is_bent && nodes[side]->depth < quadtree_depth_limit - 3) return side;
    }
    const double angle = std::asin(lesser(norm(cross(a.box.axes[2], b.box.axes[2])), 1.0));
    const bool are_apart = angle > 1.25 * (a.cone + b.cone) + 2 * least_crossing_sine;
    if (!are_apart && either(nodes, wider) >= 0 && nodes[wider]->cone < any_normal)
      return side_near_tangency(nodes, larger, wider);
    if (const int side = grazing_side(nodes); side >= 0)
      return nodes[1 - side]->cone > nodes[side]->skew && can_split(nodes[1 - side]) ? 1 - side
                                                                                     : side;
    add_seeds(nodes);
    if (!are_apart) examine(nodes);
    return -1;
  }

  /// The same, for nodes whose cones overlap.
  int side_near_tangency(const Nodes& nodes, int larger, int wider) {
    if (nodes[wider]->cone < overlap_cone && find_overlap(pair_, *nodes[0], *nodes[1], overlaps_)) {
      add_edge_seeds(nodes);
      return -1;
    }
    if (nodes[wider]->cone > tangent_cone && can_split(nodes[wider])) {
      const bool dwarfs = nodes[larger]->size() > 4 * nodes[wider]->size() &&
                          nodes[larger]->cone > tangent_cone / 16;
      return dwarfs ? either(nodes, larger) : wider;
    }
    if (nodes[1 - larger]->size() > pair_.scale / 32) return either(nodes, 1 - larger);
    add_edge_seeds(nodes);
    examine(nodes);
    return -1;
  }

  /// A node meets many of the other surface's, which all tell the same.
  void examine(const Nodes& nodes) {
    const int smaller = nodes[0]->size() < nodes[1]->size() ? 0 : 1;
    if (examined_.emplace(nodes[smaller], nodes[1 - smaller]->site_at(0, 0).span).second)
      examine_near_tangency(pair_, *nodes[0], *nodes[1], tangent_seeds_);
  }

  /// Calls `visit(side, axis, is_upper)` for each edge of a surface that its node lies on.
  template <class Visit>
  void for_each_edge(const Nodes& nodes, const Visit& visit) const {
    for (int i = 0; i < 4; ++i) {
      const SurfaceModel& surface = pair_.surfaces[i / 2];
      if (surface.is_closed(i % 2)) continue;
      if (nodes[i / 2]->low[i % 2] == surface.breaks(i % 2).front()) visit(i / 2, i % 2, false);
      if (nodes[i / 2]->high[i % 2] == surface.breaks(i % 2).back()) visit(i / 2, i % 2, true);
    }
  }

  /// A node with an edge that may dip through the other surface and back, or -1. The seam between
  /// two such points can be as short as any.
  int grazing_side(const Nodes& nodes) const {
    int found = -1;
    for_each_edge(nodes, [&](int side, int axis, bool is_upper) {
      const QuadNode& node = *nodes[side];
      const QuadNode& other = *nodes[1 - side];
      const double doubt = node.skew + other.cone;
      if (node.depth >= 6 || doubt < 1e-6 ||
          std::fabs(dot(node.headings[1 - axis], other.box.axes[2])) > doubt)
        return;
      const Vec3 middle =
          pair_.surfaces[side]
              .sample(axis == 0 ? node.site_at(is_upper, 0.5) : node.site_at(0.5, is_upper))
              .point;
      if (std::fabs(dot(middle - other.box.centre, other.box.axes[2])) <=
          other.box.half.z + 2 * doubt * node.size())
        found = side;
    });
    return found;
  }

  Junction middles_of(const Nodes& nodes) const {
    return pair_.at({nodes[0]->site_at(0.5, 0.5), nodes[1]->site_at(0.5, 0.5)});
  }

  void add_edge_seeds(const Nodes& nodes) {
    for_each_edge(nodes, [&](int side, int axis, bool is_upper) {
      if (!pair_.surfaces[side].is_pole({axis, is_upper}))
        edge_seeds_.push_back({{side, {axis, is_upper}}, middles_of(nodes)});
    });
  }

  void add_seeds(const Nodes& nodes) {
    add_edge_seeds(nodes);
    const Junction middles = middles_of(nodes);
    const Junction guess = pair_.moved_toward(
        middles, middles.samples[nodes[0]->size() < nodes[1]->size() ? 0 : 1].point);
    add_crossing_seed(guess, {});
    for_each_edge(nodes, [&](int side, int axis, bool is_upper) {
      std::array<Site, 2> sites = guess.sites;
      sites[side] = pair_.surfaces[side].on_edge(middles.sites[side], {axis, is_upper});
      add_crossing_seed(pair_.at(sites), {.parameter = 2 * side + axis});
    });
  }

  void add_track(Track track, const Junction& seed) {
    if (!branches_.add(std::move(track))) lone_points_.push_back({seed, 4 * pair_.tolerance});
  }

  void try_edge(PairEdge edge, const Junction& guess) {
    const std::optional<Junction> seed = find_edge_contact(pair_, edge, guess);
    Vector<Track>& known = edge_tracks_[edge.side][edge.edge.axis][edge.edge.is_upper ? 1 : 0];
    if (!seed || std::ranges::any_of(known, [&](const Track& track) {
          return track.passes(seed->point(), 2 * pair_.tolerance);
        }))
      return;
    const std::optional<Track> track = trace_edge(pair_, edge, *seed);
    if (!track) return;
    known.push_back(*track);
    const Junction& middle = track->points[track->points.size() / 2].junction;
    if (track->length() <= 4 * pair_.tolerance || !is_rim_of_overlap(pair_, edge, middle)) {
      add_track(*track, *seed);
      return;
    }
    for (const TrackPoint& point : track->points)
      overlaps_.push_back({point.junction, pair_.scale / 16});
  }

  void try_valley(const TrackPoint& seed) {
    const auto passes = [&](const Track& track) {
      return track.passes(seed.junction.point(), pair_.scale / 1024);
    };
    if (branches_.touches_near(seed.junction, 0) || std::ranges::any_of(short_valleys_, passes) ||
        pair_.coincide_around(seed.junction))
      return;
    std::optional<Track> track = trace_valley(pair_, seed);
    if (!track) return;
    track->is_tangent = true;
    // Around a flat touch, the gap stays within the tolerance for a while, and then opens.
    const double least = std::ranges::min(track->points, {}, [](const TrackPoint& point) {
                           return point.junction.gap();
                         }).junction.gap();
    const auto has_opened = [&](const TrackPoint& end) {
      return end.junction.gap() >
             lesser(greater(16 * least, pair_.touching_depth() / 2), 0.9 * pair_.tolerance);
    };
    if (!track->is_closed && track->length() < pair_.scale / 4 && has_opened(track->points[0]) &&
        has_opened(track->points.back())) {
      short_valleys_.push_back(std::move(*track));
    } else {
      add_track(std::move(*track), seed.junction);
    }
  }

  void add_crossing_seed(const Junction& guess, const Anchorage& anchorage) {
    if (const std::optional<Junction> seed = pair_.settle(guess, anchorage))
      crossing_seeds_.push_back(*seed);
  }

  void try_crossing(const Junction& seed) {
    if (branches_.passes(seed)) return;
    if (norm(seed.heading()) >= least_crossing_sine) {
      add_track(march(pair_, seed), seed);
    } else if (crosses_slightly(seed)) {
      add_track(trace_slight_crossing(pair_, seed), seed);
    }
  }

  /// At about the same small angle for a good way around, and not just beside a touch.
  bool crosses_slightly(const Junction& seed) const {
    if (!(norm(seed.heading()) * pair_.scale > 32 * pair_.tolerance)) return false;
    const Vec3 across = normalized(cross(seed.heading(), seed.samples[0].normal));
    const Junction beside =
        pair_.facing(seed, seed.point() + across * pair_.reach_at(seed), Ground::span);
    return norm(beside.heading() - seed.heading()) < norm(seed.heading());
  }

  void add_points_and_overlaps() {
    Vector<Touch> points = tangent_seeds_.points;
    // A corner or an edge that only grazes the other surface.
    for (const Touch& lone : lone_points_) {
      if (!branches_.passes(lone.junction)) points.push_back(lone);
    }
    for (const Vector<Touch>& samples : clusters_of(overlaps_)) {
      std::vector<SeamPoint>& area = result_.rest.overlaps.emplace_back();
      for (const Touch& sample : samples) area.push_back(sample.junction.to_public());
    }
    for (const Vector<Touch>& cluster : clusters_of(points)) {
      const Touch& best = *std::ranges::min_element(cluster, {}, [&](const Touch& touch) {
        return touch.junction.gap() + norm(touch.junction.heading()) * pair_.tolerance;
      });
      const auto is_near = [&](const Touch& sample) {
        return norm(sample.junction.point() - best.junction.point()) <= sample.reach;
      };
      if (!branches_.touches_near(best.junction, best.reach) &&
          std::ranges::none_of(overlaps_, is_near))
        result_.rest.tangent_points.push_back(best.junction.to_public());
    }
  }

  std::array<Quadtree, 2> trees_;
  TracedSeam result_;
  const SurfacePair& pair_ = result_.pair;
  std::set<std::pair<const QuadNode*, std::array<Index, 2>>> examined_;
  Vector<std::pair<PairEdge, Junction>> edge_seeds_;
  Vector<Junction> crossing_seeds_;
  TangentSeeds tangent_seeds_;

  Branches branches_{pair_};
  std::array<std::array<std::array<Vector<Track>, 2>, 2>, 2> edge_tracks_;
  Vector<Track> short_valleys_;
  Vector<Touch> lone_points_;
  Vector<Touch> overlaps_;
};

}  // namespace

TracedSeam trace_seam(const SurfaceModel& a, const SurfaceModel& b, double tolerance) {
  return SeamSearch(a, b, tolerance).run();
}

}  // namespace detail

Seam intersect(const ParametricSurface& a, const ParametricSurface& b, double tolerance) {
  detail::TracedSeam traced =
      trace_seam(detail::SurfaceModel::of(a), detail::SurfaceModel::of(b), tolerance);
  Seam seam = std::move(traced.rest);
  for (const detail::Track& track : traced.tracks)
    seam.branches.push_back(track.to_branch(100 * traced.pair.noise));
  for (SeamBranch& branch : seam.branches) {
    for (SeamPoint& point : branch.points) {
      point.uv_a = point.uv_a.cwiseMax(a.domain().min()).cwiseMin(a.domain().max());
      point.uv_b = point.uv_b.cwiseMax(b.domain().min()).cwiseMin(b.domain().max());
    }
  }
  std::ranges::stable_sort(seam.branches, std::greater<>(), [](const SeamBranch& branch) {
    return clearway::length(branch.spline);
  });
  return seam;
}

}  // namespace clearway
