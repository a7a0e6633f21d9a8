#pragma once

#include "clearway/contact.hpp"
#include "collision/body_pair.hpp"

namespace clearway::detail {

/// Queries of equal size on a robot, and room for their answers. Exactly one of `free`, `contacts`
/// and `distances` is set.
struct RobotBatch {
  const void* numbers = nullptr;
  std::size_t count = 0;
  Index states_per_query = 1;
  Index joints = 0;
  bool is_float = false;  ///< Otherwise the numbers are doubles.
  std::uint8_t* free = nullptr;
  RobotContact* contacts = nullptr;
  double* distances = nullptr;
  double* gradients = nullptr;  ///< It may be null.
  double limit = infinity;
  Pairs pairs = Pairs::all;

  CLEARWAY_HD Want want() const {
    return free != nullptr ? Want::any_contact : Want::first_contact;
  }

  CLEARWAY_HD double number(std::size_t query, Index state, Index joint) const {
    const std::size_t i = (query * states_per_query + state) * joints + joint;
    return is_float ? static_cast<const float*>(numbers)[i]
                    : static_cast<const double*>(numbers)[i];
  }

  std::size_t bytes_per_query() const {
    return std::size_t{states_per_query} * joints * (is_float ? sizeof(float) : sizeof(double));
  }

  /// Calls `visit(results, count_per_query)` for each array of results that is set.
  template <class Visit>
  void for_each_result(const Visit& visit) {
    if (free != nullptr) visit(free, 1);
    if (contacts != nullptr) visit(contacts, 1);
    if (distances != nullptr) visit(distances, 1);
    if (gradients != nullptr) visit(gradients, joints);
  }

  RobotBatch part(std::size_t first, std::size_t most) const {
    RobotBatch result = *this;
    result.numbers = static_cast<const std::byte*>(numbers) + first * bytes_per_query();
    result.count = lesser(most, count - first);
    result.for_each_result([&](auto*& results, std::size_t each) { results += first * each; });
    return result;
  }

  CLEARWAY_HD void store(std::size_t query, const RobotContact& contact) const {
    if (free == nullptr) {
      contacts[query] = contact;
    } else {
      free[query] = contact.blocked() ? 0 : 1;
    }
  }
};

}  // namespace clearway::detail
