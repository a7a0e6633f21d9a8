// What one pass of a batch hands on to the next. The lists' lengths stay on the device.
#pragma once

#include "cspace/query/scalar_tests.hpp"
#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

template <class Entry>
struct List {
  Index* length;
  Entry* entries;

  CLEARWAY_ON_DEVICE void add(const Entry& entry) const { entries[take_ticket(length)] = entry; }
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

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
