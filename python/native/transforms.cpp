#include "transforms.hpp"

#include <Eigen/Dense>

namespace clearway::python {
namespace {

/// With its translation in the last column, or in the last row as OpenGL and USD have it. Without
/// its last row, it is 3 x 4.
bool is_rigid_transform(const double* numbers, std::size_t rows) {
  // This lets pass a rotation that was rounded to two decimals.
  constexpr double rounding = 0.03;
  const auto is_zero = [](double a, double b, double c) {
    return std::fabs(a) + std::fabs(b) + std::fabs(c) < 1e-5;
  };
  if (rows == 4 &&
      !(std::fabs(numbers[15] - 1) < 1e-5 && (is_zero(numbers[12], numbers[13], numbers[14]) ||
                                              is_zero(numbers[3], numbers[7], numbers[11]))))
    return false;
  const Eigen::Map<const Eigen::Matrix3d, 0, Eigen::OuterStride<4>> rotation(numbers);
  return (rotation * rotation.transpose() - Eigen::Matrix3d::Identity()).cwiseAbs().maxCoeff() <
             rounding &&
         rotation.determinant() > 0;
}

}  // namespace

void refuse_transforms(const Numbers& numbers, const Where& where, bool are_curves) {
  if (numbers.rank() < 2 || numbers.extent(numbers.rank() - 1) != 4) return;
  const std::size_t rows = numbers.extent(numbers.rank() - 2);
  if (rows != 4 && !(rows == 3 && are_curves)) return;
  for (std::size_t i = 0; i * rows * 4 < numbers.size(); ++i) {
    if (!is_rigid_transform(numbers.doubles() + i * rows * 4, rows)) continue;
    const std::string name = numbers.rank() > 2 ? Where{nullptr, &where, i}.text() : where.text();
    throw nb::value_error((name +
                           " is a rigid transform, whose rows would be read as poses of x, y, "
                           "z and an angle; give it as x, y, z and a quaternion's x, y, z and w")
                              .c_str());
  }
}

}  // namespace clearway::python
