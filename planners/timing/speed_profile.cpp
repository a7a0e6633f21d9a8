#include "planners/timing/speed_profile.hpp"

namespace clearway::detail {
namespace {

/// The largest value in [low, high] that fits, less up to a share `error` of it. Returns `low` if
/// no other fits.
template <class Fits>
double largest_that_fits(double low, double high, double error, const Fits& fits) {
  if (fits(high)) return high;
  for (int step = 0; step < 60 && high - low > error * high; ++step) {
    const double middle = (low + high) / 2;
    (fits(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace

double SpeedProfile::reachable(double slow, double fast, double length) const {
  return largest_that_fits(slow, fast, fine_error, [&](double v) { return fits(slow, v, length); });
}

SpeedProfile::Run SpeedProfile::run(double from, double to, double length, double error) const {
  const auto left_to_cruise = [&](double peak) {
    return length - distance(from, peak) - distance(peak, to);
  };
  const double peak = largest_that_fits(greater(from, to), limits_.velocity, error, [&](double v) {
    return left_to_cruise(v) >= v * least_phase_;
  });
  return {change(from, peak), peak, left_to_cruise(peak) / peak, change(peak, to)};
}

}  // namespace clearway::detail
