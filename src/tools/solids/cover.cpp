#include "tools/solids/cover.hpp"

#include <algorithm>

#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

Aabb box_of_fragments(const Vector<Fragment>& fragments) {
  Aabb box;
  for (const Fragment& fragment : fragments) box.add(fragment.box());
  return box;
}

Aabb shifted_back(const Aabb& box, GridPoint shift) {
  return {box.min - to_double(shift), box.max - to_double(shift)};
}

/// +1 or -1, by its facing, if the ray from the fragment's probe along +x crosses the face. Else 0.
int crossing_of(const ComplexFace& face, GridPoint shift, const Fragment& fragment) {
  const int facing = sign_of(face.normal.x);
  if (facing == 0) return 0;
  const Vector<GridPoint>& corners = face.corners;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const GridPoint step = corners[(i + 1) % corners.size()] - corners[i];
    if (fragment.side_of_probe(
            plane_through(exact_cross(step, unit_step(0)), corners[i] + shift)) == facing)
      return 0;
  }
  return fragment.side_of_probe(plane_through(face.normal, corners[0] + shift)) == facing ? 0
                                                                                          : facing;
}

bool holds_probe(const Complex& volume, GridPoint shift, const Fragment& fragment) {
  const FragmentCorner& corner = fragment.corners()[0];
  Aabb ray = shifted_back(Aabb{corner.at, corner.at}.grown(corner.error + 1), shift);
  ray.max.x = infinity;
  int winding = volume.kind.is_complement ? 1 : 0;
  any_leaf(volume.face_tree, ray, [&](const BoxNode& leaf) {
    const ComplexFace& face = volume.faces[leaf.item];
    if (face.is_closed) winding += crossing_of(face, shift, fragment);
    return false;
  });
  return winding > 0;
}

/// False where the face surely does not pass through the fragment's outer side.
bool may_cross(const ComplexFace& face, GridPoint shift, const Fragment& fragment) {
  const auto all_corners = [&](const ExactPlane& plane, const auto& test) {
    return std::ranges::all_of(face.corners,
                               [&](GridPoint corner) { return test(plane.side(corner + shift)); });
  };
  if (all_corners(fragment.plane(), [](int side) { return side <= 0; }) ||
      all_corners(fragment.plane(), [](int side) { return side > 0; }))
    return false;
  return std::ranges::none_of(fragment.corners(), [&](const FragmentCorner& corner) {
    return all_corners(corner.edge, [](int side) { return side >= 0; });
  });
}

}  // namespace

Cover::Cover(const Complex& a, const Complex& b, std::size_t plane_limit)
    : a_(a), b_(b), plane_limit_(plane_limit), spans_a_(a.parts.size()), spans_b_(b.parts.size()) {}

Vector<Fragment> Cover::exposed_pieces(Vector<Fragment> pieces, bool is_own) {
  // The sum of two convex parts is one cell, and hides none of its own facets.
  if (pieces.empty() || (is_own && a_.parts.size() == 1 && b_.parts.size() == 1 &&
                         !a_.has_loose_volume && !b_.has_loose_volume))
    return pieces;
  ++facet_;
  plane_ = &pieces[0].plane();
  pieces_ = std::move(pieces);
  box_ = box_of_fragments(pieces_);
  subtract_cells(0, 0);
  for (const auto& [volume, other] : {std::pair{&a_, &b_}, {&b_, &a_}}) {
    for (std::size_t i = 0;
         volume->has_loose_volume && i < other->anchors.size() && !pieces_.empty(); ++i)
      subtract_volume(*volume, other->anchors[i], !other->is_convex_solids);
  }
  return std::move(pieces_);
}

double Cover::reach_of(Index node_a, Index node_b) const {
  const Aabb box = minkowski_sum(a_.part_tree[node_a].box, b_.part_tree[node_b].box);
  if (!box.overlaps(box_)) return -1;
  const double middle = dot(plane_->rough_normal, box.centre()) - plane_->rough_offset;
  const double half = dot(absolute(plane_->rough_normal), box.size()) / 2 + plane_->size;
  return middle > half ? -1 : middle + half;
}

void Cover::subtract_cells(Index node_a, Index node_b) {
  const BoxNode& a = a_.part_tree[node_a];
  const BoxNode& b = b_.part_tree[node_b];
  if (a.item != no_index && b.item != no_index) {
    subtract_cell(a.item, b.item, minkowski_sum(a.box, b.box));
    return;
  }
  const bool splits_a =
      b.item != no_index || (a.item == no_index && largest(a.box.size()) > largest(b.box.size()));
  std::array<std::pair<Index, Index>, 2> children{{{node_a + 1, node_b}, {node_a, node_b + 1}}};
  if (splits_a) {
    children[1] = {node_a + 1 + a_.part_tree[node_a + 1].subtree_size, node_b};
  } else {
    children[0] = {node_a, node_b + 1 + b_.part_tree[node_b + 1].subtree_size};
  }
  const std::array reaches{reach_of(children[0].first, children[0].second),
                           reach_of(children[1].first, children[1].second)};
  // What stands highest above a facet most likely hides it whole.
  const int first = reaches[0] > reaches[1] ? 0 : 1;
  for (const int i : {first, 1 - first}) {
    if (reaches[i] >= 0 && !pieces_.empty()) subtract_cells(children[i].first, children[i].second);
  }
}

const Cover::Span& Cover::span_of(const ConvexPart& part, Span& span) const {
  if (span.facet == facet_) return span;
  const Int128 first = exact_dot(plane_->normal, part.vertices[0]);
  span = {first, first, facet_};
  for (const GridPoint& vertex : part.vertices) {
    const Int128 height = exact_dot(plane_->normal, vertex);
    span.low = lesser(span.low, height);
    span.high = greater(span.high, height);
  }
  return span;
}

void Cover::subtract_cell(Index part_a, Index part_b, const Aabb& box) {
  const ConvexPart& a = a_.parts[part_a];
  const ConvexPart& b = b_.parts[part_b];
  if (a.dimension + b.dimension < 3) return;
  const Span& span_a = span_of(a, spans_a_[part_a]);
  const Span& span_b = span_of(b, spans_b_[part_b]);
  if (span_a.high + span_b.high <= plane_->offset || span_a.low + span_b.low > plane_->offset)
    return;

  if (plane_count_ > plane_limit_) {
    cells_.clear();
    plane_count_ = 0;
  }
  const auto [cell, is_new] = cells_.try_emplace(std::uint64_t{part_a} << 32 | part_b, a, b);
  if (is_new) plane_count_ += cell->second.plane_count() + 32;
  if (cell->second.subtract_from(pieces_, box)) box_ = box_of_fragments(pieces_);
}

void Cover::subtract_volume(const Complex& volume, GridPoint shift, bool may_be_crossed) {
  if (volume.face_tree.empty() || !volume.face_tree[0].box.overlaps(shifted_back(box_, shift))) {
    if (volume.kind.is_complement) pieces_.clear();
    return;
  }
  // Once no face passes through a piece, one point tells for all of it. With a solid for the other
  // operand, the faces lie within cells, which are gone from the pieces already.
  const Vector<Fragment> whole = may_be_crossed ? pieces_ : Vector<Fragment>();
  for (std::size_t i = 0; may_be_crossed && i < pieces_.size(); ++i) {
    any_leaf(volume.face_tree, shifted_back(pieces_[i].box(), shift), [&](const BoxNode& leaf) {
      const ComplexFace& face = volume.faces[leaf.item];
      if (!face.is_closed || !may_cross(face, shift, pieces_[i])) return false;
      const ExactPlane cut = plane_through(face.normal, face.corners[0] + shift);
      if (pieces_[i].sides_of(cut) == (Fragment::outside | Fragment::inside))
        pieces_.push_back(pieces_[i].split_off(cut));
      return false;
    });
  }
  if (std::erase_if(
          pieces_, [&](const Fragment& piece) { return holds_probe(volume, shift, piece); }) == 0 &&
      may_be_crossed)
    pieces_ = whole;
}

}  // namespace clearway::detail
