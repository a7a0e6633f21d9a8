// The boundary of a sum lies within the sums of an edge and a convex corner that reaches no farther
// along the edge's normal. The faces between those are told apart by one overlap test each.
#include "tools/polygons/ring_sums.hpp"

#include <algorithm>
#include <optional>

#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

/// An operand as its edges, for tests of points.
class RingSet {
 public:
  struct Edge {
    GridSegment segment;
    bool bounds_area;
    bool is_first;  ///< It is set where a ring begins.
  };

  void add(const GridRing& ring, bool bounds_area) {
    for (std::size_t i = 0; i < ring.size(); ++i)
      edges_.push_back({{ring[i], ring[(i + 1) % ring.size()] - ring[i]}, bounds_area, i == 0});
  }
  void finish() {
    Vector<Aabb> boxes;
    for (const Edge& edge : edges_) boxes.push_back(edge.segment.box());
    tree_ = build_box_tree(boxes);
  }

  const Vector<Edge>& edges() const { return edges_; }
  const Vector<BoxNode>& tree() const { return tree_; }

  /// How often the rings, moved by `shift`, wind around the point.
  int winding(const FacePoint& point, GridPoint shift) const {
    Aabb ray{point.box().min - to_double(shift), point.box().max - to_double(shift)};
    if (tree_.empty() || !tree_[0].box.overlaps(ray)) return 0;
    ray.max.x = infinity;
    int count = 0;
    any_leaf(tree_, ray, [&](const BoxNode& leaf) {
      const Edge& edge = edges_[leaf.item];
      const GridSegment moved{edge.segment.from + shift, edge.segment.step};
      const bool rises = point.is_left_of({moved.from, unit_step(0)});
      if (edge.bounds_area && rises != point.is_left_of({moved.to(), unit_step(0)}) &&
          rises == point.is_left_of(moved))
        count += rises ? 1 : -1;
      return false;
    });
    return count;
  }

 private:
  Vector<Edge> edges_;
  Vector<BoxNode> tree_;
};

/// An operand as the features that its sums' boundaries come from.
struct PlaneSummand {
  struct Side {
    GridSegment segment;
    bool has_area_on_left;
  };
  /// The directions of the edges that it pairs with run counterclockwise from `in` to `out`.
  struct Corner {
    GridPoint at;
    GridPoint in;
    GridPoint out;
  };

  PlaneSummand(const GridRegion& region, const Vector<GridRing>& wires, bool complement)
      : is_complement(complement) {
    for (const Vector<GridRing>& polygon : region.polygons) {
      for (const GridRing& ring : polygon) {
        rings.add(ring, true);
        // Rounding may have turned a thin spike inside out, so then either side may be outside.
        for (const bool backward : {false, true}) {
          if (region.is_rounded || backward == is_complement)
            add_features(ring, backward, !region.is_rounded);
        }
      }
    }
    for (const GridRing& wire : wires) {
      rings.add(wire, false);
      for (const bool backward : {false, true}) add_features(wire, backward, false);
    }
    rings.finish();
    std::ranges::sort(sides, turns_sooner, [](const Side& side) { return side.segment.step; });
  }

  void add_features(GridRing ring, bool backward, bool has_area_on_left) {
    if (backward) std::ranges::reverse(ring);
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const GridPoint in = ring[i] - ring[(i > 0 ? i : ring.size()) - 1];
      const GridPoint out = ring[(i + 1) % ring.size()] - ring[i];
      if (ring.size() > 1) sides.push_back({{ring[i], out}, has_area_on_left});
      const Int128 turn = exact_turn(in, out);
      if (turn > 0 || (turn == 0 && exact_advance(in, out) <= 0))
        corners.push_back({ring[i], in, out});
    }
  }

  /// Adds the sums of its sides with the corner.
  void add_borders(const Corner& corner, Vector<Border>& borders) const {
    const auto add = [&](auto first, auto last) {
      for (const Side& side : std::span(first, last)) {
        // The side sweeps an area along any edge of the corner that is not parallel to it.
        const GridPoint step = side.segment.step;
        borders.push_back({{side.segment.from + corner.at, step},
                           side.has_area_on_left || exact_turn(step, corner.in) != 0 ||
                               exact_turn(step, corner.out) != 0});
      }
    };
    if (corner.in == GridPoint{}) {
      add(sides.begin(), sides.end());
      return;
    }
    const auto step_of = [](const Side& side) { return side.segment.step; };
    const auto first = std::ranges::lower_bound(sides, corner.in, turns_sooner, step_of);
    const auto last = std::ranges::upper_bound(sides, corner.out, turns_sooner, step_of);
    const bool wraps = turns_sooner(corner.out, corner.in);
    add(first, wraps ? sides.end() : last);
    if (wraps) add(sides.begin(), last);
  }

  bool is_complement;
  RingSet rings;
  Vector<Side> sides;  ///< They are sorted by their directions.
  Vector<Corner> corners;
};

/// The four sides of the sum of two edges, counterclockwise. Empty if it has no area.
std::optional<std::array<GridSegment, 4>> parallelogram_of(GridSegment a, GridSegment b) {
  const Int128 turn = exact_turn(a.step, b.step);
  if (turn == 0) return std::nullopt;
  if (turn < 0) std::swap(a, b);
  return std::array<GridSegment, 4>{{{a.from + b.from, a.step},
                                     {a.to() + b.from, b.step},
                                     {a.to() + b.to(), -a.step},
                                     {a.from + b.to(), -b.step}}};
}

class PlaneSum {
 public:
  PlaneSum(PlaneSummand a, PlaneSummand b) : a_(std::move(a)), b_(std::move(b)) {}

  GridRegion region() const {
    Vector<Border> borders;
    for (const PlaneSummand::Corner& corner : b_.corners) a_.add_borders(corner, borders);
    for (const PlaneSummand::Corner& corner : a_.corners) b_.add_borders(corner, borders);
    // Two spiky operands give many borders deep inside, whose crossings would cost far more.
    if (borders.size() > 4 * (a_.sides.size() + b_.sides.size()))
      std::erase_if(borders, [&](const Border& border) { return is_hidden(border.segment); });
    return region_within(
        borders, [&](const FacePoint& point) { return holds(point); }, a_.is_complement);
  }

 private:
  /// Whether `test` holds for the sum of any two edges whose boxes' sum overlaps `box`. The test
  /// may shrink the box.
  template <class Test>
  bool any_cell(Index node_a, Index node_b, const Aabb& box, const Test& test) const {
    const Vector<BoxNode>& tree_a = a_.rings.tree();
    const Vector<BoxNode>& tree_b = b_.rings.tree();
    const BoxNode& a = tree_a[node_a];
    const BoxNode& b = tree_b[node_b];
    if (!minkowski_sum(a.box, b.box).overlaps(box)) return false;
    if (a.item != no_index && b.item != no_index) {
      const auto cell =
          parallelogram_of(a_.rings.edges()[a.item].segment, b_.rings.edges()[b.item].segment);
      return cell && test(*cell);
    }
    if (b.item != no_index || (a.item == no_index && largest(a.box.size()) > largest(b.box.size())))
      return any_cell(node_a + 1, node_b, box, test) ||
             any_cell(node_a + 1 + tree_a[node_a + 1].subtree_size, node_b, box, test);
    return any_cell(node_a, node_b + 1, box, test) ||
           any_cell(node_a, node_b + 1 + tree_b[node_b + 1].subtree_size, box, test);
  }

  /// Either two edges meet, or a whole ring of one operand lies within the other.
  bool holds(const FacePoint& point) const {
    return holds_ring(a_, b_, point) || holds_ring(b_, a_, point) ||
           any_cell(0, 0, point.box(), [&](const std::array<GridSegment, 4>& cell) {
             return std::ranges::all_of(
                 cell, [&](const GridSegment& side) { return point.is_left_of(side); });
           });
  }

  static bool holds_ring(const PlaneSummand& area, const PlaneSummand& other,
                         const FacePoint& point) {
    const Aabb& box = area.rings.tree()[0].box;
    const Aabb reach = area.is_complement
                           ? other.rings.tree()[0].box
                           : Aabb{point.box().min - box.max, point.box().max - box.min};
    return any_leaf(other.rings.tree(), reach, [&](const BoxNode& leaf) {
      const RingSet::Edge& edge = other.rings.edges()[leaf.item];
      return edge.is_first &&
             (area.rings.winding(point, edge.segment.from) > 0) != area.is_complement;
    });
  }

  /// True only if it lies inside sums of two edges by a step of the grid, which is far more than
  /// the rounding of this test.
  bool is_hidden(const GridSegment& segment) const {
    using Stretch = std::array<double, 2>;
    Vector<Stretch> bare{{0, 1}};
    const Vec3 step = to_double(segment.step);
    Aabb box = segment.box();
    return any_cell(0, 0, box, [&](const std::array<GridSegment, 4>& cell) {
      Stretch covered{-1, 2};
      for (const GridSegment& side : cell) {
        const Vec3 along = to_double(side.step);
        const double depth = cross(along, to_double(segment.from - side.from)).z -
                             std::fabs(along.x) - std::fabs(along.y);
        const double rate = cross(along, step).z;
        if (rate > 0) covered[0] = greater(covered[0], -depth / rate);
        if (rate < 0) covered[1] = lesser(covered[1], -depth / rate);
        if (covered[0] >= covered[1] || (rate == 0 && depth <= 0)) return false;
      }
      for (std::size_t i = bare.size(); i-- > 0;) {
        const Stretch old = bare[i];
        if (covered[1] <= old[0] || old[1] <= covered[0]) continue;
        auto place = bare.erase(bare.begin() + static_cast<long>(i));
        if (covered[1] < old[1]) place = bare.insert(place, {covered[1], old[1]});
        if (old[0] < covered[0]) bare.insert(place, {old[0], covered[0]});
      }
      if (bare.empty()) return true;
      box = {};
      for (const double t : {bare[0][0], bare.back()[1]})
        box.add(to_double(segment.from) + step * t);
      return false;
    });
  }

  PlaneSummand a_;
  PlaneSummand b_;
};

}  // namespace

GridRegion union_of(const Vector<GridRing>& rings) {
  RingSet set;
  for (const GridRing& ring : rings) set.add(ring, true);
  set.finish();
  Vector<Border> borders;
  for (const RingSet::Edge& edge : set.edges()) borders.push_back({edge.segment, false});
  return region_within(
      borders, [&](const FacePoint& point) { return set.winding(point, {}) > 0; }, false);
}

GridRegion sum_of(const PlaneOperand& a, const PlaneOperand& b) {
  if (a.empty() || b.empty()) return {};
  return PlaneSum({a.region, a.wires, false}, {b.region, b.wires, false}).region();
}

GridRegion difference_of(const GridRegion& a, const PlaneOperand& b) {
  if (a.polygons.empty()) return {};
  return PlaneSum({a, {}, true}, {b.region, b.wires, false}).region();
}

PlaneOperand reflected(PlaneOperand operand) {
  const auto reflect = [](Vector<GridRing>& rings) {
    for (GridRing& ring : rings) {
      for (GridPoint& corner : ring) corner = -corner;
    }
  };
  std::ranges::for_each(operand.region.polygons, reflect);
  reflect(operand.wires);
  return operand;
}

}  // namespace clearway::detail
