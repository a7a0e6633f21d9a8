#pragma once

#include "clearway/contact.hpp"
#include "cspace/query/space_view.hpp"

namespace clearway::detail {

CLEARWAY_HD inline Contact to_contact(const Hit& hit) {
  if (!hit.blocked()) return {};
  if (hit.moving_part == no_index) return {hit.t, Contact::out_of_bounds, Contact::none};
  return {hit.t, static_cast<std::int32_t>(hit.fixed_part),
          static_cast<std::int32_t>(hit.moving_part)};
}

/// Its value is the count of numbers in each.
enum class PointKind : Index { position = 3, axis_pose = 4, gripper_pose = 7 };

/// Queries of equal size, and room for their answers: `free` or `contacts`, with the other one
/// null.
struct Batch {
  const void* numbers;
  std::size_t count;
  Index points_per_query;
  std::uint8_t* free;
  Contact* contacts;
  PointKind kind = PointKind::position;
  bool is_float = false;  ///< Otherwise the numbers are doubles.

  CLEARWAY_HD Want want() const {
    return free != nullptr ? Want::any_contact : Want::first_contact;
  }

  CLEARWAY_HD double number(std::size_t query, Index point, Index place) const {
    const std::size_t i = (query * points_per_query + point) * static_cast<Index>(kind) + place;
    return is_float ? static_cast<const float*>(numbers)[i]
                    : static_cast<const double*>(numbers)[i];
  }
  CLEARWAY_HD Vec3 position(std::size_t query, Index point) const {
    return {number(query, point, 0), number(query, point, 1), number(query, point, 2)};
  }

  CLEARWAY_HD Quaternion orientation(std::size_t query, Index point) const {
    return {{number(query, point, 3), number(query, point, 4), number(query, point, 5)},
            number(query, point, 6)};
  }

  std::size_t numbers_per_query() const {
    return std::size_t{points_per_query} * static_cast<Index>(kind);
  }
  std::size_t bytes_per_query() const {
    return numbers_per_query() * (is_float ? sizeof(float) : sizeof(double));
  }

  Batch part(std::size_t first, std::size_t most) const {
    Batch result = *this;
    result.numbers = static_cast<const std::byte*>(numbers) + first * bytes_per_query();
    result.count = lesser(most, count - first);
    result.free += free != nullptr ? first : 0;
    result.contacts += contacts != nullptr ? first : 0;
    return result;
  }

  CLEARWAY_HD void store(std::size_t i, const Hit& hit) const {
    if (free == nullptr) {
      contacts[i] = to_contact(hit);
    } else {
      free[i] = hit.blocked() ? 0 : 1;
    }
  }
};

}  // namespace clearway::detail
