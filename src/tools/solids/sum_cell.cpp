#include "tools/solids/sum_cell.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "tools/solids/transversal.hpp"

namespace clearway::detail {
namespace {

/// Bounds the error of a height in float. Its terms add up to less than 2^42, and take fewer than
/// eight roundings of 2^-24 each.
constexpr float float_height_noise = 0x1p21F;

double rough_height_of(const ConvexPart& part, Vec3 normal) {
  double height = -infinity;
  for (const GridPoint& vertex : part.vertices)
    height = greater(height, dot(normal, to_double(vertex)));
  return height;
}

Int128 height_of(const ConvexPart& part, const Normal& normal) {
  Int128 height = exact_dot(normal, part.vertices[0]);
  for (const GridPoint& vertex : part.vertices) height = greater(height, exact_dot(normal, vertex));
  return height;
}

}  // namespace

SumCell::SumCell(const ConvexPart& a, const ConvexPart& b) : a_(a), b_(b) {
  const std::size_t likely = (a.faces.size() + b.faces.size()) * 5 / 4;
  for (Vector<float>& column : planes_) column.reserve(likely);
  sources_.reserve(likely);
  for (Index i = 0; i < a.faces.size(); ++i) {
    const PartFace& face = a.faces[i];
    add_plane(face.unit, face.reach + rough_height_of(b, face.unit), {i, no_index});
  }
  for (Index i = 0; i < b.faces.size(); ++i) {
    const PartFace& face = b.faces[i];
    add_plane(face.unit, face.reach + rough_height_of(a, face.unit), {no_index, i});
  }
  for (Index i = 0; i < a.edges.size(); ++i) {
    const Vec3 step = to_double(a.edges[i].step);
    for (Index k = 0; k < b.edges.size(); ++k) {
      if (b.edges[k].is_hidden_along(step)) continue;
      const Normal normal = facet_normal(a.edges[i], b.edges[k]);
      if (is_zero(normal)) continue;
      const Vec3 unit = normalized(to_double(normal));
      add_plane(unit, dot(unit, to_double(a.edges[i].from + b.edges[k].from)), {i, k});
    }
  }
}

void SumCell::add_plane(Vec3 unit_normal, double offset, Source source) {
  for (int i = 0; i < 4; ++i)
    planes_[i].push_back(static_cast<float>(i < 3 ? unit_normal[i] : offset));
  sources_.push_back(source);
}

const ExactPlane& SumCell::exact_plane(Index plane) {
  auto& [in_a, in_b, exact] = sources_[plane];
  if (exact != no_index) return exact_[exact];
  exact = size_of(exact_);
  if (in_a != no_index && in_b != no_index)
    return exact_.emplace_back(plane_through(facet_normal(a_.edges[in_a], b_.edges[in_b]),
                                             a_.edges[in_a].from + b_.edges[in_b].from));
  const PartFace& face = in_a != no_index ? a_.faces[in_a] : b_.faces[in_b];
  return exact_.emplace_back(face.normal,
                             face.height + height_of(in_a != no_index ? b_ : a_, face.normal));
}

std::array<float, 2> SumCell::heights_of(const Fragment& fragment, Index plane) const {
  const Vec3 normal{planes_[0][plane], planes_[1][plane], planes_[2][plane]};
  double low = infinity;
  double high = -infinity;
  for (const FragmentCorner& corner : fragment.corners()) {
    low = lesser(low, dot(normal, corner.at));
    high = greater(high, dot(normal, corner.at));
  }
  return {static_cast<float>(low - planes_[3][plane]),
          static_cast<float>(high - planes_[3][plane])};
}

/// Those that the box is not wholly inside. False if it is wholly outside one.
bool SumCell::find_near_planes(const Aabb& box, Vector<Index>& near) {
  std::array<float, 3> centre{};
  std::array<float, 3> half{};
  for (int i = 0; i < 3; ++i) {
    centre[i] = static_cast<float>(box.centre()[i]);
    half[i] = static_cast<float>(box.size()[i] / 2);
  }
  constexpr Index batch = 64;
  std::array<float, batch> lows;
  std::array<float, batch> highs;
  for (Index first = 0; first < sources_.size(); first += batch) {
    const Index count = lesser(batch, size_of(sources_) - first);
    const float* x = &planes_[0][first];
    const float* y = &planes_[1][first];
    const float* z = &planes_[2][first];
    const float* offsets = &planes_[3][first];
    int any_near = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const float middle = x[i] * centre[0] + y[i] * centre[1] + z[i] * centre[2] - offsets[i];
      const float reach = std::fabs(x[i]) * half[0] + std::fabs(y[i]) * half[1] +
                          std::fabs(z[i]) * half[2] + 2 * float_height_noise;
      lows[i] = middle - reach;
      highs[i] = middle + reach;
      any_near |= highs[i] > 0 ? 1 : 0;
    }
    for (Index i = 0; i < count && any_near != 0; ++i) {
      if (highs[i] <= 0) continue;
      if (lows[i] > 0) {
        last_parting_ = first + static_cast<Index>(std::max_element(&lows[i], lows.data() + count) -
                                                   lows.data());
        return false;
      }
      near.push_back(first + i);
    }
  }
  return true;
}

bool SumCell::subtract_from_one(Vector<Fragment>& fragments, std::size_t which, View<Index> near) {
  thread_local Vector<Index> open;
  thread_local Vector<const ExactPlane*> cuts;
  open.assign(near.begin(), near.end());
  cuts.clear();
  std::optional<Fragment> rest;
  while (!open.empty()) {
    // The plane that comes nearest to parting the two goes first, and leaves the others little.
    const Fragment& left = rest ? *rest : fragments[which];
    std::size_t count = 0;
    std::size_t best = 0;
    float highest = -HUGE_VALF;
    for (const Index plane : open) {
      const auto [low, high] = heights_of(left, plane);
      if (high < -float_height_noise) continue;
      if (low > highest) std::tie(highest, best) = std::pair(low, count);
      open[count++] = plane;
    }
    if (count == 0) break;
    if (!rest) last_parting_ = open[best];
    if (highest > float_height_noise) return false;
    const ExactPlane& cut = exact_plane(std::exchange(open[best], open[count - 1]));
    open.resize(count - 1);
    const unsigned sides = left.sides_of(cut);
    if (sides == Fragment::outside) return false;
    if (sides == Fragment::inside) continue;
    rest = left.clipped(cut);
    cuts.push_back(&cut);
  }
  if (rest) std::erase_if(cuts, [&](const ExactPlane* cut) { return !rest->has_edge_in(*cut); });
  cut_away(fragments, which, cuts);
  return true;
}

bool SumCell::subtract_from(Vector<Fragment>& fragments, const Aabb& box) {
  thread_local Vector<Index> reached;
  reached.clear();
  Aabb around;
  for (Index i = size_of(fragments); i-- > 0;) {
    if (!fragments[i].box().overlaps(box) ||
        heights_of(fragments[i], last_parting_)[0] > float_height_noise)
      continue;
    reached.push_back(i);
    around.add(fragments[i].box());
  }
  thread_local Vector<Index> near;
  near.clear();
  if (reached.empty() || !find_near_planes(around, near)) return false;
  bool changed = false;
  for (const Index i : reached) changed = subtract_from_one(fragments, i, near) || changed;
  return changed;
}

}  // namespace clearway::detail
