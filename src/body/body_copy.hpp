// Copies between bodies, which renumber what the arrays point to.
#pragma once

#include <map>

#include "body/body.hpp"

namespace clearway::detail {

template <class>
using SpanOf = Range;
/// A stretch of each array of a body.
using BodySpans = BodyArrays<SpanOf>;

BodySpans spans_of(const BodyView& body);

/// Appends parts to a body. Shared arrays that several of them point into are appended once.
class PartCopier {
 public:
  explicit PartCopier(Body& to) : to_(to) {}

  /// The part's arrays point nowhere but into `spans`. It gets the number `part`.
  BodySpans copy(const BodyView& from, const BodySpans& spans, Index part);

  /// Spares the copy of an image whose depths are all that the body will have.
  void take_depths(Vector<float>& depths) {
    copied_[depths.data()] = {0, size_of(depths)};
    to_.depths = std::move(depths);
  }

 private:
  Body& to_;
  std::map<const void*, Range> copied_;  ///< By where the stretch of a shared array began.
};

/// Moves a part that is made of a mesh. Its shared arrays stay as they are.
void translate_part(Body& body, const BodySpans& spans, Vec3 shift);

/// Appends one piece, for the part `part`, and returns its index.
Index copy_piece(const PiecesView& from, Index index, Index part, Pieces& to);

}  // namespace clearway::detail
