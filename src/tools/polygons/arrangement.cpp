#include "tools/polygons/arrangement.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

/// Nodes are numbered in the order of x and then y. Half-edge 2 i runs forward along piece i, and
/// 2 i + 1 runs back.
class Arrangement {
 public:
  explicit Arrangement(View<Border> borders) : borders_(borders) {
    cut_borders();
    link_pieces(number_nodes());
  }

  GridRegion region(const std::function<bool(const FacePoint&)>& holds, bool is_complement) const {
    const Vector<bool> is_inside = insides(holds, is_complement);
    Vector<bool> is_walked(half_count());
    Vector<Vector<Index>> outlines;
    Vector<Vector<Index>> holes;
    for (Index first = 0; first < half_count(); ++first) {
      if (is_walked[first] || !is_inside[first] || is_inside[first ^ 1]) continue;
      Vector<Index> ring;
      for (Index half = first; !is_walked[half];) {
        is_walked[half] = true;
        ring.push_back(half);
        half = next_[half];
        while (is_inside[half ^ 1]) half = next_[half ^ 1];
      }
      // The first piece is the lowest at the ring's first node. A hole has the region below it.
      (first % 2 == 0 ? outlines : holes).push_back(std::move(ring));
    }
    GridRegion region;
    for (const Vector<Index>& outline : outlines)
      region.polygons.push_back({corners_along(outline, region.is_rounded)});
    const Vector<Index> owners = owners_of(holes, outlines);
    for (std::size_t i = 0; i < holes.size(); ++i) {
      GridRing ring = corners_along(holes[i], region.is_rounded);
      if (ring.size() >= 3) region.polygons[owners[i]].push_back(std::move(ring));
    }
    std::erase_if(region.polygons,
                  [](const Vector<GridRing>& rings) { return rings[0].size() < 3; });
    return region;
  }

 private:
  struct Piece {
    std::array<Index, 2> nodes;
    Index border;
    unsigned known_sides;  ///< Bit k is set if `holds` accepts the left of half-edge k.
  };

  struct Cut {
    Index border;
    Index point;
  };

  Index half_count() const { return 2 * size_of(pieces_); }
  Index origin_of(Index half) const { return pieces_[half / 2].nodes[half % 2]; }
  GridSegment line_of(Index half) const {
    const GridSegment& segment = borders_[pieces_[half / 2].border].segment;
    return is_forward(segment.step) == (half % 2 == 0) ? segment : segment.reversed();
  }

  /// Points 2 i and 2 i + 1 are the ends of border i.
  void cut_borders() {
    Vector<Aabb> boxes;
    for (Index i = 0; i < borders_.size(); ++i) {
      const GridSegment& segment = borders_[i].segment;
      boxes.push_back(segment.box());
      for (const GridPoint end : {segment.from, segment.to()}) {
        cuts_.push_back({i, size_of(points_)});
        points_.emplace_back(end);
      }
    }
    tree_ = build_box_tree(boxes);
    for (Index node = 0; node < tree_.size(); ++node) {
      if (tree_[node].item == no_index) cut_between(node + 1, second_child(node));
    }
  }

  Index second_child(Index node) const { return node + 1 + tree_[node + 1].subtree_size; }

  void cut_between(Index a, Index b) {
    if (!tree_[a].box.overlaps(tree_[b].box)) return;
    if (tree_[a].subtree_size < tree_[b].subtree_size) std::swap(a, b);
    if (tree_[a].item != no_index) {
      cut_pair({tree_[a].item, tree_[b].item});
      return;
    }
    cut_between(a + 1, b);
    cut_between(second_child(a), b);
  }

  void cut_pair(std::array<Index, 2> pair) {
    int straddles = 0;
    for (int k = 0; k < 2; ++k) {
      const GridSegment& own = borders_[pair[k]].segment;
      const GridSegment& other = borders_[pair[1 - k]].segment;
      const std::array ends{other.from, other.to()};
      const std::array sides{own.side_of(ends[0]), own.side_of(ends[1])};
      if (sides[0] * sides[1] > 0) return;
      straddles += sides[0] * sides[1] < 0 ? 1 : 0;
      for (Index end = 0; end < 2; ++end) {
        if (sides[end] == 0 && exact_advance(ends[end] - own.from, ends[end] - own.to()) < 0)
          cuts_.push_back({pair[k], 2 * pair[1 - k] + end});
      }
    }
    if (straddles < 2) return;
    for (const Index border : pair) cuts_.push_back({border, size_of(points_)});
    points_.emplace_back(borders_[pair[0]].segment, borders_[pair[1]].segment);
  }

  /// Returns each point's node.
  Vector<Index> number_nodes() {
    Vector<std::pair<double, Index>> order;
    order.reserve(points_.size());
    for (Index i = 0; i < points_.size(); ++i) order.emplace_back(points_[i].rough().x, i);
    std::ranges::sort(order, [&](const auto& a, const auto& b) {
      return std::fabs(a.first - b.first) > 2 * grid_noise
                 ? a.first < b.first
                 : points_[a.second].compare(points_[b.second]) < 0;
    });
    Vector<Index> nodes(points_.size());
    for (const auto& [x, point] : order) {
      if (node_points_.empty() || points_[node_points_.back()].compare(points_[point]) != 0)
        node_points_.push_back(point);
      nodes[point] = size_of(node_points_) - 1;
    }
    return nodes;
  }

  const ExactPoint& point_at(Index node) const { return points_[node_points_[node]]; }

  void link_pieces(const Vector<Index>& nodes) {
    Vector<std::pair<Index, Index>> stops;
    stops.reserve(cuts_.size());
    for (const Cut& cut : cuts_) stops.emplace_back(cut.border, nodes[cut.point]);
    std::ranges::sort(stops);
    Vector<Piece> all;
    for (std::size_t i = 1; i < stops.size(); ++i) {
      if (stops[i].first != stops[i - 1].first || stops[i] == stops[i - 1]) continue;
      const Border& border = borders_[stops[i].first];
      const unsigned left = is_forward(border.segment.step) ? 1 : 2;
      all.push_back({{stops[i - 1].second, stops[i].second},
                     stops[i].first,
                     border.has_region_on_left ? left : 0});
    }
    // Pieces that leave a node forward are in order from the lowest up, and equal ones together.
    std::ranges::sort(all, [&](const Piece& a, const Piece& b) {
      if (a.nodes[0] != b.nodes[0]) return a.nodes[0] < b.nodes[0];
      const GridPoint u = borders_[a.border].segment.step;
      const GridPoint v = borders_[b.border].segment.step;
      return exact_turn(is_forward(u) ? u : -u, is_forward(v) ? v : -v) > 0;
    });
    for (const Piece& piece : all) {
      if (pieces_.empty() || pieces_.back().nodes != piece.nodes) pieces_.push_back(piece);
      pieces_.back().known_sides |= piece.known_sides;
    }
    link_halves();
  }

  /// Each half-edge is followed by the next one around the face on its left.
  void link_halves() {
    Vector<Index> ends(node_points_.size() + 1);
    for (Index half = 0; half < half_count(); ++half) ++ends[origin_of(half) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Vector<Index> leaving(half_count());
    for (Index half = 0; half < half_count(); ++half) leaving[ends[origin_of(half)]++] = half;
    next_.resize(half_count());
    for (Index node = 0, begin = 0; node < node_points_.size(); begin = ends[node++]) {
      const std::span fan(leaving.data() + begin, ends[node] - begin);
      if (fan.size() > 2)
        std::ranges::sort(fan, turns_sooner, [&](Index half) { return line_of(half).step; });
      for (std::size_t i = 0; i < fan.size(); ++i)
        next_[fan[i] ^ 1] = fan[(i > 0 ? i : fan.size()) - 1];
    }
  }

  /// Says whether the face on the left of each half-edge is inside. One point decides for a whole
  /// cycle.
  Vector<bool> insides(const std::function<bool(const FacePoint&)>& holds,
                       bool is_complement) const {
    Vector<bool> is_inside(half_count());
    Vector<bool> is_walked(half_count());
    Vector<Index> cycle;
    for (Index first = 0; first < half_count(); ++first) {
      if (is_walked[first]) continue;
      cycle.clear();
      bool is_known = false;
      for (Index half = first; !is_walked[half]; half = next_[half]) {
        is_walked[half] = true;
        cycle.push_back(half);
        is_known = is_known || (pieces_[half / 2].known_sides >> half % 2 & 1) != 0;
      }
      const bool is_held = is_known || holds({point_at(origin_of(first)), line_of(first).step});
      for (const Index half : cycle) is_inside[half] = is_held != is_complement;
    }
    return is_inside;
  }

  GridRing corners_along(const Vector<Index>& ring, bool& is_rounded) const {
    GridRing corners;
    Index before = ring.back();
    for (const Index half : ring) {
      if (exact_turn(line_of(std::exchange(before, half)).step, line_of(half).step) == 0) continue;
      const ExactPoint& point = point_at(origin_of(half));
      is_rounded = is_rounded || !point.is_on_grid();
      const GridPoint corner = nearest_grid_point(point.rough());
      if (corners.empty() || corners.back() != corner) corners.push_back(corner);
    }
    if (corners.size() > 1 && corners.back() == corners[0]) corners.pop_back();
    return corners;
  }

  /// The innermost outline around each hole. Of nested outlines, that one begins last.
  Vector<Index> owners_of(const Vector<Vector<Index>>& holes,
                          const Vector<Vector<Index>>& outlines) const {
    Vector<Index> owners(holes.size());
    if (outlines.size() == 1 || holes.empty()) return owners;
    Vector<std::pair<Index, Index>> sides;
    Vector<Aabb> boxes;
    for (Index outline = 0; outline < outlines.size(); ++outline) {
      for (const Index half : outlines[outline]) {
        sides.emplace_back(outline, half & ~Index{1});
        boxes.push_back(line_of(half).box());
      }
    }
    const Vector<BoxNode> tree = build_box_tree(boxes);
    for (std::size_t i = 0; i < holes.size(); ++i) {
      const Index node = origin_of(holes[i][0] ^ 1);
      Aabb ray = FacePoint{point_at(node), {}}.box();
      ray.min.y = -infinity;
      std::map<Index, int> crossings;
      any_leaf(tree, ray, [&](const BoxNode& leaf) {
        const auto [outline, half] = sides[leaf.item];
        if (origin_of(half) < node && node <= origin_of(half + 1) &&
            point_at(node).side_of(line_of(half)) > 0)
          ++crossings[outline];
        return false;
      });
      for (const auto& [outline, count] : crossings) {
        if (count % 2 == 1) owners[i] = outline;
      }
    }
    return owners;
  }

  View<Border> borders_;
  Vector<BoxNode> tree_;
  Vector<ExactPoint> points_;
  Vector<Cut> cuts_;
  Vector<Index> node_points_;
  Vector<Piece> pieces_;
  Vector<Index> next_;
};

}  // namespace

GridRegion region_within(View<Border> borders, const std::function<bool(const FacePoint&)>& holds,
                         bool is_complement) {
  return Arrangement(borders).region(holds, is_complement);
}

}  // namespace clearway::detail
