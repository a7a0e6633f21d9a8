// What the C functions share: the types behind the handles, and the wall that stops exceptions.
#pragma once

#include <new>

#include "clearway/clearway.h"
#include "clearway/configuration_space.hpp"
#include "clearway/problem.hpp"
#include "clearway/robot_space.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are C's.
struct clearway_problem : clearway::Problem {};
struct clearway_space : clearway::ConfigurationSpace {};
struct clearway_trajectory : clearway::Trajectory {};
struct clearway_robot_space : clearway::RobotSpace {};
struct clearway_robot_trajectory : clearway::RobotTrajectory {};
// NOLINTEND(readability-identifier-naming)

namespace clearway::detail {

/// Keeps the message for `clearway_last_error`, and returns `result`.
clearway_result report(clearway_result result, const char* message) noexcept;

/// `action` returns a result, which it has reported unless it is CLEARWAY_OK.
template <class Action>
clearway_result guarded(const Action& action) noexcept {
  try {
    report(CLEARWAY_OK, "");
    return action();
  } catch (const Error& error) {
    return report(CLEARWAY_BAD_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return report(CLEARWAY_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(CLEARWAY_INTERNAL_ERROR, error.what());
  } catch (...) {
    return report(CLEARWAY_INTERNAL_ERROR, "an unknown exception");
  }
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw Error(std::string("the argument '") + name + "' is null");
  return pointer;
}

/// Sets the handle to a new one around `make()`, or to null.
template <class Handle, class Make>
clearway_result make_handle(Handle** handle, const char* name, const Make& make) noexcept {
  return guarded([&] {
    *required(handle, name) = nullptr;
    *handle = new Handle{make()};
    return CLEARWAY_OK;
  });
}

/// The view is of a whole string.
inline const char* name_for_c(std::string_view name) { return name.empty() ? "" : name.data(); }

/// NaN for null.
inline Eigen::Vector3d point_at(const double* values) {
  return values != nullptr ? Eigen::Vector3d(values) : Eigen::Vector3d::Constant(NAN).eval();
}

/// Null gives the defaults.
inline Limits limits_at(const clearway_limits* limits, const double* angular = nullptr) {
  const auto by_axis = [](const double* values) {
    return point_at(values).isZero(0) ? std::nullopt : std::optional(point_at(values));
  };
  Limits result;
  if (limits != nullptr)
    result = {limits->velocity,
              limits->acceleration,
              limits->jerk,
              by_axis(limits->axis_velocity),
              by_axis(limits->axis_acceleration),
              by_axis(limits->axis_jerk)};
  if (angular != nullptr) {
    result.angular_velocity = angular[0];
    result.angular_acceleration = angular[1];
    result.angular_jerk = angular[2];
  }
  return result;
}

}  // namespace clearway::detail
