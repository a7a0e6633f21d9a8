// The boundary is what is left of the candidate facets once all that hides them is taken away. Each
// plane is worked on alone, so all threads can share the work and the result is the same.
#include "tools/solids/boundary.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "math/box_tree.hpp"
#include "math/eigen.hpp"
#include "tools/exact/stitch.hpp"
#include "tools/solids/cover.hpp"
#include "tools/solids/transversal.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

/// Kept by all threads together, at 28 bytes each, and more for the few that are made exact.
constexpr std::size_t kept_plane_limit = 2000000;
constexpr std::size_t sheets_per_task = 64;

UnsignedInt128 common_divisor(UnsignedInt128 a, UnsignedInt128 b) {
  while (b >> 64 != 0) a = std::exchange(b, a % b);
  return b == 0 ? a : std::gcd(static_cast<std::uint64_t>(b), static_cast<std::uint64_t>(a % b));
}

/// The facets in one plane, by the way that they face.
struct FacetSheet {
  std::array<ExactPlane, 2> planes;
  std::array<Vector<const Facet*>, 2> facets{};
};

std::deque<FacetSheet> sort_into_sheets(const Vector<Facet>& facets) {
  std::deque<FacetSheet> sheets;
  std::map<std::array<Int128, 4>, FacetSheet*> known;
  for (const Facet& facet : facets) {
    const Normal& n = facet.normal;
    const auto magnitude = [](Int128 value) {
      return static_cast<UnsignedInt128>(value < 0 ? -value : value);
    };
    const int facing = alignment(n, {1, 1, 1});
    const Int128 divisor =
        facing * static_cast<Int128>(common_divisor(common_divisor(magnitude(n.x), magnitude(n.y)),
                                                    magnitude(n.z)));
    const ExactPlane plane =
        plane_through({n.x / divisor, n.y / divisor, n.z / divisor}, facet.corners[0]);
    FacetSheet*& sheet = known[{plane.normal.x, plane.normal.y, plane.normal.z, plane.offset}];
    if (sheet == nullptr) sheet = &sheets.emplace_back(FacetSheet{{plane, plane.flipped()}});
    sheet->facets[facing > 0 ? 0 : 1].push_back(&facet);
  }
  return sheets;
}

/// Patches of one plane, to be taken from others in it.
class Stencil {
 public:
  explicit Stencil(const Vector<Fragment>& fragments) : fragments_(fragments) {
    Vector<Aabb> boxes;
    for (const Fragment& fragment : fragments) boxes.push_back(fragment.box());
    tree_ = build_box_tree(boxes);
  }

  /// Only its first `count` fragments.
  void subtract_from(Vector<Fragment>& pieces, const Aabb& box, std::size_t count) const {
    Vector<ExactPlane> edges;
    any_leaf(tree_, box, [&](const BoxNode& leaf) {
      if (leaf.item >= count) return false;
      edges.clear();
      for (const FragmentCorner& corner : fragments_[leaf.item].corners())
        edges.push_back(corner.edge);
      subtract_convex(pieces, edges);
      return pieces.empty();
    });
  }

 private:
  const Vector<Fragment>& fragments_;
  Vector<BoxNode> tree_;
};

/// They do not overlap. Adds to `shown` how many facets have any.
Vector<Fragment> exposed_on_one_side(const ExactPlane& plane, const Vector<const Facet*>& facets,
                                     Vector<Cover>& covers, std::size_t& shown) {
  Vector<std::pair<Fragment, Index>> sorted;
  for (const Facet* facet : facets)
    sorted.emplace_back(Fragment(plane, facet->corners), facet->term);
  // Large ones first leave fewer and larger pieces.
  std::ranges::stable_sort(sorted, std::greater<>(),
                           [](const auto& item) { return squared_norm(item.first.box().size()); });
  Vector<Fragment> whole;
  for (auto& [fragment, term] : sorted) whole.push_back(std::move(fragment));
  const Stencil stencil(whole);
  Vector<Fragment> exposed;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    Vector<Fragment> pieces{whole[i]};
    for (Index term = 0; term < covers.size(); ++term)
      pieces = covers[term].exposed_pieces(std::move(pieces), term == sorted[i].second);
    if (!pieces.empty() && i > 0) stencil.subtract_from(pieces, whole[i].box(), i);
    shown += pieces.empty() ? 0 : 1;
    std::ranges::move(pieces, std::back_inserter(exposed));
  }
  return exposed;
}

Vector<Fragment> boundary_in(const FacetSheet& sheet, Vector<Cover>& covers, std::size_t& shown) {
  std::array sides{exposed_on_one_side(sheet.planes[0], sheet.facets[0], covers, shown),
                   exposed_on_one_side(sheet.planes[1], sheet.facets[1], covers, shown)};
  if (sides[0].empty() || sides[1].empty()) return std::move(sides[sides[0].empty() ? 1 : 0]);
  // What is exposed on both sides bounds no volume.
  Vector<Fragment> boundary;
  for (int side = 0; side < 2; ++side) {
    const Stencil behind(sides[1 - side]);
    for (const Fragment& fragment : sides[side]) {
      Vector<Fragment> pieces{fragment};
      behind.subtract_from(pieces, fragment.box(), no_index);
      std::ranges::move(pieces, std::back_inserter(boundary));
    }
  }
  return boundary;
}

std::optional<GridMesh> try_boundary(View<SumTerm> terms, bool is_two_sided, SumRun& run) {
  PairCounts counts = run.counts;
  std::deque<std::array<Complex, 2>> operands;
  Vector<Facet> facets;
  for (const SumTerm& term : terms) {
    if (term.a->empty() || term.b->empty()) continue;
    operands.push_back(
        {Complex(*term.a, {term.kind.is_complement, term.kind.is_two_sided || is_two_sided}),
         Complex(*term.b, {.is_two_sided = is_two_sided})});
    for (Facet& facet :
         candidate_facets(operands.back()[0], operands.back()[1], run.threads, counts))
      facets.emplace_back(std::move(facet)).term = size_of(operands) - 1;
  }
  if (operands.empty()) return GridMesh{};
  const std::deque<FacetSheet> sheets = sort_into_sheets(facets);
  Vector<Vector<Fragment>> found(sheets.size());
  std::mutex mutex;
  std::size_t next = 0;
  std::size_t shown = 0;
  parallel_for(run.threads, 1, run.threads, [&](std::size_t /*thread*/) {
    Vector<Cover> covers;
    covers.reserve(operands.size());
    for (const auto& [a, b] : operands)
      covers.emplace_back(a, b, kept_plane_limit / run.threads / operands.size());
    for (std::unique_lock lock(mutex); next < sheets.size();) {
      const std::size_t first = std::exchange(next, next + sheets_per_task);
      if (run.options.on_progress)
        run.options.on_progress(
            (run.sums_done + static_cast<double>(first) / static_cast<double>(sheets.size())) /
            run.sum_count);
      lock.unlock();
      std::size_t count = 0;
      for (std::size_t i = first; i < lesser(first + sheets_per_task, sheets.size()); ++i)
        found[i] = boundary_in(sheets[i], covers, count);
      lock.lock();
      shown += count;
    }
  });

  Vector<Fragment> fragments;
  for (Vector<Fragment>& some : found) std::ranges::move(some, std::back_inserter(fragments));
  std::optional<GridMesh> mesh = stitch(fragments, run.threads);
  counts.hidden += facets.size() - shown;
  counts.on_boundary += shown;
  if (mesh) run.counts = counts;
  return mesh;
}

}  // namespace

SumRun::SumRun(const SolidOptions& given, int sums)
    : options(given), threads(thread_count(given.threads)), sum_count(sums) {
  if (given.threads < 0) throw Error("the number of threads must not be negative");
}

GridMesh union_boundary(View<SumTerm> terms, SumRun& run) {
  std::optional<GridMesh> mesh = try_boundary(terms, false, run);
  // A hole means that an operand is inside out somewhere, if only by the rounding of an earlier
  // sum.
  if (!mesh) mesh = try_boundary(terms, true, run);
  if (!mesh) throw Error("the boundary of a sum did not close, which is a fault in Clearway");
  ++run.sums_done;
  return std::move(*mesh);
}

GridMesh sum_boundary(const GridMesh& a, ComplexKind kind, const GridMesh& b, SumRun& run) {
  GridMesh mesh = union_boundary(std::array{SumTerm{&a, kind, &b}}, run);
  return kind.is_complement ? inside_out(std::move(mesh)) : mesh;
}

void require_eroding_operand(bool has_any) {
  if (!has_any) throw Error("the second operand is empty, so the result would be all of space");
}

GridMesh difference_of(const GridMesh& a, const GridMesh& b, SumRun& run) {
  require_eroding_operand(!b.empty());
  return sum_boundary(a, {.is_complement = true}, b, run);
}

Polyhedron to_polyhedron(const GridMesh& mesh, const Grid& grid, Vec3 origin, const SumRun& run) {
  if (run.options.on_progress) run.options.on_progress(1);
  Polyhedron result{.volume = sextuple_volume(mesh.vertices, mesh.closed).to_double() / 6 *
                              std::pow(grid.step(), 3),
                    .pairs = run.counts};
  GridMesh compact;
  for (const GridMesh& piece : pieces_of(mesh)) {
    add_mesh(compact, piece);
    ++result.shells;
  }
  for (const GridPoint& vertex : compact.vertices)
    result.mesh.vertices.push_back(to_eigen(grid.unsnap(vertex, origin)));
  result.mesh.triangles = compact.closed;
  return result;
}

}  // namespace clearway::detail
