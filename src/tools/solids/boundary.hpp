#pragma once

#include "clearway/solids.hpp"
#include "tools/solids/complex.hpp"

namespace clearway::detail {

/// What the sums that make up one operation share.
struct SumRun {
  SumRun(const SolidOptions& given, int sums);

  const SolidOptions& options;
  int threads;
  int sum_count;  ///< It serves reports of progress.
  int sums_done = 0;
  PairCounts counts{};
};

/// The closed boundary of the sum's interior, with its vertices rounded to the grid. Where `a` is a
/// complement, it is that of the sum's complement.
GridMesh sum_boundary(const GridMesh& a, ComplexKind kind, const GridMesh& b, SumRun& run);

struct SumTerm {
  const GridMesh* a;
  ComplexKind kind;  ///< It says what `a` is.
  const GridMesh* b;
};

/// The boundary of the union of several sums, wound outward from it.
GridMesh union_boundary(View<SumTerm> terms, SumRun& run);

/// The same solid with no faces inside it.
inline GridMesh united(const GridMesh& mesh, SumRun& run, ComplexKind kind = {}) {
  return sum_boundary(mesh, kind, origin_mesh(), run);
}

/// Throws if the second operand of a difference has no points.
void require_eroding_operand(bool has_any);

/// The complement of (the complement of `a`, plus `b`). `a` has no faces inside it.
GridMesh difference_of(const GridMesh& a, const GridMesh& b, SumRun& run);

Polyhedron to_polyhedron(const GridMesh& mesh, const Grid& grid, Vec3 origin, const SumRun& run);

}  // namespace clearway::detail
