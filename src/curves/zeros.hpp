// The zeros of a polynomial in Bernstein form. Between two zeros of its derivative it has at most
// one, so working down from a derivative whose control values miss zero loses none.
#pragma once

#include "curves/plane_curve.hpp"

namespace clearway::detail {

inline constexpr int max_polynomial_degree = 2 * (max_control_points - 1);

struct Polynomial {
  std::array<double, max_polynomial_degree + 1> values;
  int degree;

  CLEARWAY_HD double operator()(double t) const { return bernstein_sum(values.data(), degree, t); }

  /// Its derivative, but for a factor.
  CLEARWAY_HD void differentiate() {
    for (int i = 0; i < degree; ++i) values[i] = values[i + 1] - values[i];
    --degree;
  }

  /// Whether its control hull, and so all of it, stays out of this range.
  CLEARWAY_HD bool misses(double begin, double end) const {
    double low = values[0];
    double high = values[0];
    for (int i = 1; i <= degree; ++i) {
      low = lesser(low, values[i]);
      high = greater(high, values[i]);
    }
    return low > end || high < begin;
  }
  CLEARWAY_HD bool misses_zero(double noise) const { return misses(-noise, noise); }

  CLEARWAY_HD bool is_zero(double noise) const {
    for (int i = 0; i <= degree; ++i) {
      if (std::fabs(values[i]) > noise) return false;
    }
    return true;
  }
};

/// `normal . curve - offset`
CLEARWAY_HD inline Polynomial height_along(const PlaneCurve& curve, Vec2 normal, double offset) {
  Polynomial height;
  height.degree = curve.degree;
  for (int i = 0; i <= curve.degree; ++i) height.values[i] = dot(curve.points[i], normal) - offset;
  return height;
}

/// `|curve|^2 - offset`
CLEARWAY_HD inline Polynomial squared_length(const PlaneCurve& curve, double offset) {
  const int n = curve.degree;
  std::array<double, max_control_points> binomials{1};
  for (int i = 1; i <= n; ++i) binomials[i] = binomials[i - 1] * (n - i + 1) / i;
  Polynomial square{{}, 2 * n};
  for (int k = 0; k <= 2 * n; ++k) {
    double total = 0;
    for (int i = greater(0, k - n); i <= lesser(k, n); ++i) {
      square.values[k] +=
          binomials[i] * binomials[k - i] * dot(curve.points[i], curve.points[k - i]);
      total += binomials[i] * binomials[k - i];
    }
    square.values[k] = square.values[k] / total - offset;
  }
  return square;
}

/// The zeros are in rising order.
struct Zeros {
  static constexpr int capacity = max_polynomial_degree + 2;

  std::array<double, capacity> at;
  std::uint32_t touching = 0;  ///< A bit for each: the derivative is zero there too.
  int count = 0;

  CLEARWAY_HD void add(double t, bool touches) {
    if (count == capacity) return;
    touching |= touches ? 1U << count : 0;
    at[count++] = t;
  }
  CLEARWAY_HD bool touches(int i) const { return (touching >> i & 1) != 0; }
};

/// The function is monotone between `a` and `b`, with the values `fa` and `fb` of opposite signs.
/// Anderson and Bjorck's false position, with a bisection wherever that is slow.
template <class Function>
CLEARWAY_HD double zero_between(const Function& function, double a, double fa, double b,
                                double fb) {
  for (int step = 1; step <= 200; ++step) {
    const double t = step > 8 && step % 2 == 0 ? (a + b) / 2 : (a * fb - b * fa) / (fb - fa);
    if (!(t > lesser(a, b) && t < greater(a, b)))
      return std::fabs(t - a) < std::fabs(t - b) ? a : b;
    const double ft = function(t);
    if (ft == 0 || (std::fabs(t - b) < 0x1p-50 && std::fabs(ft) < std::fabs(fb) / 2)) return t;
    if ((ft > 0) == (fb > 0)) {
      fa *= ft / fb < 1 ? 1 - ft / fb : 0.5;
    } else {
      a = b;
      fa = fb;
    }
    b = t;
    fb = ft;
  }
  return b;
}

/// Finds the zeros of a function that is monotone between its `turns`. Where it stays within
/// `noise` of zero from one turn to the next, that is one zero.
template <class Function>
CLEARWAY_HD Zeros zeros_between(const Function& function, const Zeros& turns, double noise) {
  const int last = turns.count + 1;
  const auto node = [&](int i) { return i == 0 ? 0 : i == last ? 1 : turns.at[i - 1]; };
  Zeros zeros;
  double before = 0;
  for (int i = 0, first_zero = -1; i <= last + 1; ++i) {
    const double value = i <= last ? function(node(i)) : infinity;
    if (std::fabs(value) <= noise) {
      first_zero = first_zero < 0 ? i : first_zero;
    } else if (first_zero >= 0) {
      const int chosen = first_zero == 0 ? 0 : i > last ? last : (first_zero + i) / 2;
      zeros.add(node(chosen), i > 1 && first_zero < last);
      first_zero = -1;
    } else if (i > 0 && i <= last && (value > 0) != (before > 0)) {
      zeros.add(zero_between(function, node(i - 1), before, node(i), value), false);
    }
    before = value;
  }
  return zeros;
}

/// The zeros of its derivative. Its values are known within `noise`.
CLEARWAY_HD CLEARWAY_OUTLINED inline Zeros turns_of(const Polynomial& polynomial, double noise) {
  // Each derivative is made anew when it is needed: all of them would take 4 KB of a GPU thread.
  const auto derivative = [&](int order) {
    Polynomial result;
    result.degree = polynomial.degree;
    for (int i = 0; i <= result.degree; ++i) result.values[i] = polynomial.values[i];
    for (int i = 0; i < order; ++i) result.differentiate();
    return result;
  };
  const auto noise_of = [&](int order) { return noise * (1U << order) / 16; };
  int top = 1;
  for (Polynomial p = derivative(lesser(1, polynomial.degree));
       top < polynomial.degree && !p.misses_zero(noise_of(top)) && !p.is_zero(noise_of(top));
       p.differentiate())
    ++top;
  Zeros turns;
  for (int order = top - 1; order > 0; --order)
    turns = zeros_between(derivative(order), turns, noise_of(order));
  return turns;
}

CLEARWAY_HD inline Zeros zeros_of(const Polynomial& polynomial, double noise) {
  if (polynomial.misses_zero(noise)) return {};
  return zeros_between(polynomial, turns_of(polynomial, noise), noise);
}

/// Where the curve is nearest to the origin or farthest from it, but for its ends.
CLEARWAY_HD inline Zeros turns_of_distance(const PlaneCurve& curve) {
  const Polynomial square = squared_length(curve, 0);
  double scale = 0;
  for (int i = 0; i <= square.degree; ++i) scale = greater(scale, std::fabs(square.values[i]));
  return turns_of(square, 0x1p-48 * scale);
}

/// Where the curve comes within `noise` of the point.
CLEARWAY_HD CLEARWAY_OUTLINED inline Zeros passes_through(const PlaneCurve& curve, Vec2 point,
                                                          double noise) {
  const PlaneCurve around(curve.control_points(), point);
  if (height_along(around, {1, 0}, 0).misses_zero(noise) ||
      height_along(around, {0, 1}, 0).misses_zero(noise))
    return {};
  Zeros turns = turns_of_distance(around);
  // The square has lost half the digits of a small distance, and steps on the curve bring them
  // back.
  for (int i = 0; i < 2 * turns.count; ++i) {
    double& t = turns.at[i / 2];
    const Vec2 velocity = around.velocity_at(t);
    const double step = dot(around.at(t), velocity) / dot(velocity, velocity);
    if (std::fabs(step) < 1e-6 && norm(around.at(t - step)) < norm(around.at(t)))
      t = lesser(greater(t - step, 0.0), 1.0);
  }
  return zeros_between([&](double t) { return norm(around.at(t)); }, turns, noise);
}

}  // namespace clearway::detail
