#include "tools/exact/fragment.hpp"

#include <algorithm>
#include <optional>

namespace clearway::detail {

Fragment::Fragment(const ExactPlane& plane, View<GridPoint> corners) : plane_(&plane) {
  const Index count = size_of(corners);
  const bool is_reversed =
      alignment(exact_cross(corners[1] - corners[0], corners[2] - corners[1]), plane.normal) < 0;
  const auto corner = [&](Index i) {
    return corners[is_reversed ? count - 1 - i % count : i % count];
  };
  // An edge's plane runs along the axis that is nearest to the normal, which keeps its numbers
  // small.
  const int axis = largest_axis(absolute(plane.rough_normal));
  const GridPoint up = unit_step(axis) * sign_of(plane.normal[axis]);
  corners_.reserve(count);
  for (Index i = 0; i < count; ++i)
    corners_.push_back({plane_through(exact_cross(corner(i + 1) - corner(i), up), corner(i)),
                        to_double(corner(i)), 0});
  find_box();
}

void Fragment::find_box() {
  for (const FragmentCorner& corner : corners_)
    box_.add(Aabb{corner.at, corner.at}.grown(corner.error));
}

int Fragment::side_of(Index corner, const ExactPlane& cut) const {
  const auto& [edge, at, error] = corners_[corner];
  if (const int side = cut.rough_side(at, error); side != 0) return side;
  if (error > 0) return meeting(corner).side_of(cut);
  return cut.side({static_cast<std::int64_t>(at.x), static_cast<std::int64_t>(at.y),
                   static_cast<std::int64_t>(at.z)});
}

unsigned Fragment::sides_of(const ExactPlane& cut) const {
  const auto bit = [](int side) { return side > 0 ? outside : side < 0 ? inside : 0; };
  unsigned sides = 0;
  bool is_sure = true;
  for (const FragmentCorner& corner : corners_) {
    const unsigned rough = bit(cut.rough_side(corner.at, corner.error));
    sides |= rough;
    is_sure = is_sure && rough != 0;
  }
  for (Index i = 0; i < corners_.size() && !is_sure && sides != (outside | inside); ++i)
    sides |= bit(side_of(i, cut));
  return sides != 0 ? sides : bit(alignment(cut.normal, plane_->normal));
}

int Fragment::side_of_probe(const ExactPlane& cut) const {
  // From the first corner: a tiny step toward the second, a tinier toward the third, and then up.
  for (Index i = 0; i < 3; ++i) {
    if (const int side = side_of(i, cut); side != 0) return side;
  }
  return alignment(cut.normal, plane_->normal);
}

Fragment Fragment::part_inside(const ExactPlane& cut, View<int> sides, int sign) const {
  Fragment part(plane_);
  part.corners_.reserve(corners_.size() + 1);
  for (Index i = 0; i < corners_.size(); ++i) {
    const int here = sign * sides[i];
    const int next = sign * sides[(i + 1) % sides.size()];
    const FragmentCorner& corner = corners_[i];
    if (here <= 0)
      part.corners_.push_back({here == 0 && next > 0 ? cut : corner.edge, corner.at, corner.error});
    if (here * next >= 0) continue;
    FragmentCorner& crossing =
        part.corners_.emplace_back(FragmentCorner{here < 0 ? cut : corner.edge, {}, 0});
    crossing.at = Meeting{*plane_, here < 0 ? corner.edge : cut, crossing.edge}.rough_position(
        crossing.error);
  }
  part.find_box();
  return part;
}

Fragment Fragment::clipped(const ExactPlane& cut) const {
  thread_local Vector<int> sides;
  sides.resize(corners_.size());
  for (Index i = 0; i < sides.size(); ++i) sides[i] = side_of(i, cut);
  return part_inside(cut, sides, 1);
}

bool Fragment::has_edge_in(const ExactPlane& cut) const {
  return std::ranges::any_of(corners_, [&](const FragmentCorner& corner) {
    return corner.edge.offset == cut.offset && corner.edge.normal == cut.normal;
  });
}

Fragment Fragment::split_off(const ExactPlane& cut) {
  Vector<int> sides(corners_.size());
  for (Index i = 0; i < sides.size(); ++i) sides[i] = side_of(i, cut);
  Fragment beyond = part_inside(cut.flipped(), sides, -1);
  *this = part_inside(cut, sides, 1);
  return beyond;
}

void cut_away(Vector<Fragment>& fragments, std::size_t which, View<const ExactPlane*> cuts) {
  Fragment rest = std::move(fragments[which]);
  for (const ExactPlane* cut : cuts) fragments.push_back(rest.split_off(*cut));
  if (which + 1 < fragments.size()) fragments[which] = std::move(fragments.back());
  fragments.pop_back();
}

bool subtract_convex(Vector<Fragment>& fragments, View<ExactPlane> planes) {
  bool changed = false;
  Vector<const ExactPlane*> cuts;
  for (std::size_t i = fragments.size(); i-- > 0;) {
    cuts.clear();
    std::optional<Fragment> rest;
    const auto is_outside = [&](const ExactPlane& plane) {
      return fragments[i].sides_of(plane) == Fragment::outside;
    };
    const auto leaves_nothing = [&](const ExactPlane& plane) {
      const Fragment& left = rest ? *rest : fragments[i];
      const unsigned sides = left.sides_of(plane);
      if (sides != (Fragment::outside | Fragment::inside)) return sides == Fragment::outside;
      rest = left.clipped(plane);
      cuts.push_back(&plane);
      return false;
    };
    if (std::ranges::any_of(planes, is_outside) || std::ranges::any_of(planes, leaves_nothing))
      continue;
    if (rest) std::erase_if(cuts, [&](const ExactPlane* cut) { return !rest->has_edge_in(*cut); });
    cut_away(fragments, i, cuts);
    changed = true;
  }
  return changed;
}

}  // namespace clearway::detail
