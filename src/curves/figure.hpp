// What a curve is intersected with, and what comes of it, as plain data for either backend.
#pragma once

#include "curves/zeros.hpp"

namespace clearway::detail {

/// What is nearer than this share of the largest coordinate is taken to meet.
inline constexpr double meeting_noise = 0x1p-46;

struct Figure {
  enum class Kind { point, straight, conic, curve };

  Kind kind = Kind::point;
  Vec2 origin{};  ///< A conic's centre.
  /// A straight's unit direction. Of a conic: the rows of the map that makes it a circle.
  Vec2 along{};
  Vec2 across{};
  double radius = 0;
  double begin = 0;  ///< A straight's reach from its origin, or a conic's angles, in rising order.
  double end = 0;
  Range points{};        ///< A curve's.
  double magnitude = 0;  ///< It bounds the coordinates that were given.
};

struct Meet {
  enum class Kind : std::uint64_t { crossing, tangency, overlap };

  double begin;  ///< This is the curve's parameter. Only an overlap ends elsewhere.
  double end;
  Kind kind;
};

/// The meetings are in the order of the parameter.
struct MeetList {
  Meet* meets;
  Index capacity;
  Index count = 0;

  CLEARWAY_HD void insert(Index place, const Meet& meet) {
    if (count == capacity) return;
    for (Index i = count++; i > place; --i) meets[i] = meets[i - 1];
    meets[place] = meet;
  }
  CLEARWAY_HD void add(double t, bool is_tangent) {
    insert(count, {t, t, is_tangent ? Meet::Kind::tangency : Meet::Kind::crossing});
  }
  CLEARWAY_HD void erase(Index place) {
    for (--count; place < count; ++place) meets[place] = meets[place + 1];
  }
};

/// The parameters at which a curve that runs along a figure may enter or leave it.
struct Gates {
  std::array<double, std::size_t{4} * max_control_points> at{0, 1};
  int count = 2;

  CLEARWAY_HD void add(const Zeros& zeros) {
    for (int k = 0; k < zeros.count && count < static_cast<int>(at.size()); ++k) {
      int place = 0;
      while (place < count && at[place] < zeros.at[k] - 1e-12) ++place;
      if (place < count && at[place] <= zeros.at[k] + 1e-12) continue;
      for (int i = count++; i > place; --i) at[i] = at[i - 1];
      at[place] = zeros.at[k];
    }
  }

  /// `shares(t0, t1)` tells whether the figure has that stretch, and `touches(t)` that point.
  template <class Shares, class Touches>
  CLEARWAY_HD void add_overlaps(const Shares& shares, const Touches& touches,
                                MeetList& list) const {
    bool was_shared = false;
    for (int i = 0; i < count; ++i) {
      const bool is_shared = i + 1 < count && shares(at[i], at[i + 1]);
      if (is_shared && was_shared) {
        list.meets[list.count - 1].end = at[i + 1];
      } else if (is_shared) {
        list.insert(list.count, {at[i], at[i + 1], Meet::Kind::overlap});
      } else if (!was_shared && touches(at[i])) {
        list.add(at[i], true);
      }
      was_shared = is_shared;
    }
  }
};

/// Below this sine, a curve runs along what it meets.
inline constexpr double tangent_sine = 1e-3;

}  // namespace clearway::detail
