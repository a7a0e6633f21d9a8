// What one pass of a batch hands on to the next. The lists' lengths stay on the device.
#pragma once

#include "cspace/query/batch.hpp"
#include "cspace/query/block_tests.hpp"
#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

template <class Entry>
struct List {
  Index* length;
  Entry* entries;

  CLEARWAY_ON_DEVICE void add(const Entry& entry) const { entries[take_ticket(length)] = entry; }
};

/// A query for the BVHs, with what the earlier passes have proved of it.
struct OpenQuery {
  Index query;
  bool may_be_held = true;  ///< Its start may lie inside a solid.
  /// If it is set, all control points are within the bounds, and no surface is met outside `span`.
  bool has_span = false;
  FloatInterval span{0, 1};
};

/// A query for the cells, in float and in local coordinates.
struct FloatQuery {
  /// A position; a segment's start and its step; or a cubic's control points.
  std::array<Vec3f, 4> points;
  FloatInterval span;  ///< The grid has proved a cubic free outside these parameters.
  /// Over a share w of its parameter, a cubic strays from its chord by at most this times w^2.
  float bend;
  Index query;
  bool may_be_held;  ///< By a solid, so that clearing all cells does not make it free.
};

/// Takes what the surfaces answer.
struct SurfaceAnswers {
  Batch batch;
  List<Index> for_containment;  ///< It has no entries where neither body has a solid.

  CLEARWAY_ON_DEVICE void store(Index query, const Hit& hit, bool may_be_held) const {
    batch.store(query, hit);
    if (may_be_held && for_containment.entries != nullptr && !decides(hit, batch.want()))
      for_containment.add(query);
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
