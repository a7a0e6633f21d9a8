#include "cspace/build/shapes.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "body/support_point.hpp"
#include "minkowski/summand_builder.hpp"

namespace clearway::detail {
namespace {

/// A summand is compared with no more than so many of the latest shapes, which bounds the time.
constexpr std::size_t most_shapes_tried = 64;

class ShapeFinder {
 public:
  ShapeFinder(const BodyView& body, Frontier& frontier, const ShapeLimits& limits,
              FormerShapes& former)
      : body_(body),
        hulls_(view_of(frontier.hulls)),
        frontier_(frontier),
        limits_(limits),
        former_(former) {}

  Vector<ShapePlacement> find() {
    for (Index i = 0; i < frontier_.summands.size(); ++i) {
      if (former_.twins[i] != no_index) {
        add_alone(former_.placements[former_.twins[i]]);
        continue;
      }
      const Summand& summand = frontier_.summands[i];
      const BvhNode& node = body_.nodes[summand.node];
      const double size = largest(summand.box.size()) / 2;
      const bool is_convex_leaf = summand.has_inner_bound && node.is_leaf() && !node.in_cloud;
      const std::optional<ShapePlacement> box = is_convex_leaf && node.fill == Fill::wholly
                                                    ? as_box(summand, {node.box.axes})
                                                    : std::nullopt;
      if (box) {
        add(boxes_, *box,
            [&](const FrontierView& /*frontier*/, Index /*number*/, const ShapePlacement& other) {
              return as_box_like(summand, other);
            });
        const ShapePlacement& own = placements_.back();
        set_box_polytope(body_, {own.centre, own.axes.columns, own.half}, i, frontier_);
      } else if (size > limits_.bounds_reach) {
        // Its planes would lose their precision to the part that is out of bounds.
        placements_.push_back({.reach = limits_.bounds_reach, .first_twin = i});
      } else {
        const ShapePlacement own{
            .centre = summand.box.centre(), .reach = size + limits_.gripper_reach, .first_twin = i};
        if (is_convex_leaf) {
          add(pieces_, own,
              [&](const FrontierView& frontier, Index number, const ShapePlacement& other) {
                return as_copy_of(summand, frontier, number, other);
              });
        } else {
          placements_.push_back(own);
        }
      }
    }
    return std::move(placements_);
  }

 private:
  /// The first and the last summand that have it.
  struct Shape {
    Index first;
    Index last;
  };

  void add_alone(const ShapePlacement& own) {
    placements_.push_back({own.axes, own.centre, own.half, own.reach, size_of(placements_)});
  }

  /// Tries the former summands that have gone, and then the others. Only a few new ones are worth
  /// that search.
  template <class Match>
  bool add_as_former(const Match& match) {
    if (++searches_ > most_shapes_tried) return false;
    Vector<bool> stays(former_.placements.size());
    for (const Index twin : former_.twins) {
      if (twin != no_index) stays[twin] = true;
    }
    for (const bool has_stayed : {false, true}) {
      for (Index i = 0; i < stays.size(); ++i) {
        const auto own = stays[i] == has_stayed ? match(former_.frontier, i, former_.placements[i])
                                                : std::nullopt;
        if (!own) continue;
        former_.twins[placements_.size()] = i;
        add_alone(*own);
        return true;
      }
    }
    return false;
  }

  /// `match(frontier, number, placement)` places the next summand as a twin of that one, if it is.
  /// Else it gets `own`.
  template <class Match>
  void add(Vector<Shape>& shapes, ShapePlacement own, const Match& match) {
    if (add_as_former(match)) return;
    const Index index = size_of(placements_);
    for (Shape& shape : std::span(shapes).last(lesser(shapes.size(), most_shapes_tried))) {
      if (std::optional<ShapePlacement> twin =
              match(view_of(frontier_), shape.first, placements_[shape.first])) {
        twin->first_twin = shape.first;
        placements_[std::exchange(shape.last, index)].next_twin = index;
        placements_.push_back(*twin);
        return;
      }
    }
    own.first_twin = index;
    shapes.push_back({index, index});
    placements_.push_back(own);
  }

  /// Empty unless the piece comes near all corners of its box along these axes.
  std::optional<ShapePlacement> as_box(const Summand& summand, const Rotation& axes) const {
    const Piece& piece = hulls_.pieces[summand.piece];
    const Aabb own = extent(hulls_, piece, axes.columns);
    const OrientedBox box{axes(own.centre()), axes.columns, own.size() * 0.5};
    for (int i = 0; i < 8; ++i) {
      const Vec3 outward = axes(Vec3{i % 2 - 0.5, i / 2 % 2 - 0.5, i < 4 ? -0.5 : 0.5});
      if (!(norm(support_point(hulls_, piece, outward) - support_point(box, outward)) <=
            ShapePlacement::error))
        return std::nullopt;
    }
    return ShapePlacement{axes, box.centre, box.half, limits_.gripper_reach};
  }

  std::optional<ShapePlacement> as_box_like(const Summand& summand,
                                            const ShapePlacement& prototype) const {
    if (prototype.half == Vec3{}) return std::nullopt;
    const std::optional<ShapePlacement> own = as_box(summand, prototype.axes);
    const bool is_other_way = own && limits_.minds_broad_faces &&
                              largest_axis(-own->half) != largest_axis(-prototype.half);
    return is_other_way ? std::nullopt : own;
  }

  std::optional<ShapePlacement> as_copy_of(const Summand& summand, const FrontierView& frontier,
                                           Index first, const ShapePlacement& placement) const {
    const Piece& piece = hulls_.pieces[summand.piece];
    const Piece& prototype = frontier.hulls.pieces[frontier.summands[first].piece];
    // A copy of a former summand may itself be copied by the next edit, so it has no error to speak
    // of. Any two others may each have both errors, and must serve for one another.
    const double most_error = ShapePlacement::error *
                              (frontier.summands.data() == frontier_.summands.data() ? 0.25 : 1e-6);
    if (!frontier.summands[first].has_inner_bound || !(placement.half == Vec3{}) ||
        piece.kind != prototype.kind || piece.vertices.count != prototype.vertices.count ||
        piece.disc_radius != prototype.disc_radius || piece.rounding != prototype.rounding)
      return std::nullopt;
    const View<Vec3> points = slice(hulls_.vertices, piece.vertices);
    const View<Vec3> others = slice(frontier.hulls.vertices, prototype.vertices);
    const Vec3 shift = points[0] - others[0];
    // A point of an ellipsoid has the errors of all three semi-axes, as a unit vector weighs them.
    const double leverage = piece.kind == PieceKind::ellipsoid ? std::sqrt(3.0) : 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      // The third vertex of a piece with discs is its axis, which tilts them.
      const double error = piece.disc_radius > 0 && piece.kind != PieceKind::ellipsoid && i == 2
                               ? norm(points[i] - others[i]) * piece.disc_radius
                               : norm(points[i] - others[i] - shift);
      if (!(error * leverage <= most_error)) return std::nullopt;
    }
    return ShapePlacement{.centre = placement.centre + shift, .reach = placement.reach};
  }

  const BodyView& body_;
  PiecesView hulls_;
  Frontier& frontier_;
  const ShapeLimits& limits_;
  FormerShapes& former_;
  std::size_t searches_ = 0;
  Vector<ShapePlacement> placements_;
  Vector<Shape> boxes_;
  Vector<Shape> pieces_;
};

}  // namespace

Vector<ShapePlacement> place_shapes(const BodyView& obstacles, Frontier& frontier,
                                    const ShapeLimits& limits, FormerShapes& former) {
  return ShapeFinder(obstacles, frontier, limits, former).find();
}

}  // namespace clearway::detail
