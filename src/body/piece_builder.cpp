#include "body/piece_builder.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <numeric>

namespace clearway::detail {
namespace {

/// Lists, for each bin of a cube map, the vertices that can be farthest along a direction in it.
/// A vertex is left out only if one other is at least as far along all four corners of the bin, and
/// so along every direction between them. Unlike hill climbing, that needs no hull to be right.
class SupportTableBuilder {
 public:
  SupportTableBuilder(Pieces& body, const Piece& piece) : body_(body), piece_(piece) {}

  void build() {
    const Index side = piece_.bins_per_side;
    body_.support_bins.resize(piece_.first_bin + piece_.bin_count());
    Vector<Index> all(piece_.vertices.count);
    std::iota(all.begin(), all.end(), 0);
    for (Index face = 0; face < 6; ++face) refine({face, 0, 0, side}, all);
  }

 private:
  struct Square {
    Index face, u, v, size;
  };
  using Heights = Eigen::Array4d;  // There is one along each corner of a bin.

  Vec3 corner(Index face, Index u, Index v) const {
    const Frame axes = world_frame();
    const Index axis = face / 2;
    const double step = 2.0 / piece_.bins_per_side;
    return axes[axis] * (face % 2 == 0 ? 1 : -1) + axes[(axis + 1) % 3] * (u * step - 1) +
           axes[(axis + 2) % 3] * (v * step - 1);
  }

  Vector<Index> contenders(Square square, const Vector<Index>& candidates) {
    std::array<Heights, 3> corners;
    for (Index k = 0; k < 4; ++k) {
      const Vec3 direction =
          corner(square.face, square.u + k % 2 * square.size, square.v + k / 2 * square.size);
      for (int axis = 0; axis < 3; ++axis) corners[axis][k] = direction[axis];
    }
    // The farthest vertex along each corner, and along their sum.
    std::array<Index, 5> champions{};
    std::array<double, 5> records{-infinity, -infinity, -infinity, -infinity, -infinity};
    if (heights_.size() < candidates.size()) heights_.resize(candidates.size());
    for (Index i = 0; i < candidates.size(); ++i) {
      const Vec3 point = body_.vertices[piece_.vertices.first + candidates[i]];
      const Heights h = corners[0] * point.x + corners[1] * point.y + corners[2] * point.z;
      heights_[i] = h;
      const std::array scores{h[0], h[1], h[2], h[3], h.sum()};
      for (Index k = 0; k < 5; ++k) {
        champions[k] = scores[k] > records[k] ? i : champions[k];
        records[k] = greater(records[k], scores[k]);
      }
    }
    std::array<Heights, 5> bars;
    for (Index k = 0; k < 5; ++k) bars[k] = heights_[champions[k]];
    // A champion would otherwise beat itself.
    for (const Index champion : champions) heights_[champion] = infinity;
    Vector<Index> kept(candidates.size());
    Index count = 0;
    for (Index i = 0; i < candidates.size(); ++i) {
      double least_lead = infinity;
      for (const Heights& bar : bars)
        least_lead = lesser(least_lead, (heights_[i] - bar).maxCoeff());
      kept[count] = candidates[i];
      count += least_lead > 0 ? 1 : 0;
    }
    kept.resize(count);
    return kept;
  }

  void refine(Square square, const Vector<Index>& candidates) {
    const Vector<Index> kept = contenders(square, candidates);
    if (square.size == 1) {
      const Index side = piece_.bins_per_side;
      body_.support_bins[piece_.first_bin + (square.face * side + square.u) * side + square.v] =
          append(body_.support_lists, kept);
      return;
    }
    const Index half = square.size / 2;
    for (Index k = 0; k < 4; ++k) {
      refine({square.face, square.u + k % 2 * half, square.v + k / 2 * half, half}, kept);
    }
  }

  Pieces& body_;
  Piece piece_;
  Vector<Heights> heights_;
};

Index bins_per_side(Index vertex_count) {
  if (vertex_count <= 24) return 0;
  Index side = 2;
  while (side < 32 && 12 * side * side < vertex_count) side *= 2;
  return side;
}

}  // namespace

Index add_piece(Pieces& body, const PieceDraft& draft, Index part) {
  const Piece piece{.kind = draft.kind,
                    .part = part,
                    .vertices = append(body.vertices, draft.points),
                    .first_bin = size_of(body.support_bins),
                    .bins_per_side = bins_per_side(size_of(draft.points)),
                    .disc_radius = draft.disc_radius,
                    .rounding = draft.rounding};
  if (piece.bins_per_side > 0) SupportTableBuilder(body, piece).build();
  body.pieces.push_back(piece);
  return size_of(body.pieces) - 1;
}

void reflect_last_piece(Pieces& body) {
  const Piece& piece = body.pieces.back();
  for (Vec3& vertex : std::span(body.vertices).last(piece.vertices.count)) vertex = -vertex;
  // Two opposite faces of the cube map follow each other, so opposite bins lie in reverse order.
  const std::size_t per_axis = piece.bin_count() / 3;
  for (std::size_t axis = 0; axis < 3; ++axis)
    std::ranges::reverse(
        std::span(body.support_bins).subspan(piece.first_bin + axis * per_axis, per_axis));
}

void drop_inner_vertices(Pieces& body) {
  Piece& piece = body.pieces.back();
  if (piece.bins_per_side == 0) return;
  CLEARWAY_ASSERT(piece.vertices.end() == body.vertices.size());
  // The table's first bin is also the first that was filled.
  const auto lists =
      std::span(body.support_lists).subspan(body.support_bins[piece.first_bin].first);
  Vector<Index> numbers(piece.vertices.count, no_index);
  for (const Index vertex : lists) numbers[vertex] = 0;
  const auto vertices = std::span(body.vertices).subspan(piece.vertices.first);
  piece.vertices.count = 0;
  for (Index i = 0; i < numbers.size(); ++i) {
    if (numbers[i] == no_index) continue;
    numbers[i] = piece.vertices.count++;
    vertices[numbers[i]] = vertices[i];
  }
  for (Index& vertex : lists) vertex = numbers[vertex];
  body.vertices.resize(piece.vertices.end());
}

}  // namespace clearway::detail
