#include "tools/exact/planes.hpp"

namespace clearway::detail {
namespace {

/// The minors xy, xz, xd, yz, yd and zd of two planes as rows (x, y, z, offset) have up to 207
/// bits.
std::array<Wide<4>, 6> minors_of(const ExactPlane& p, const ExactPlane& q) {
  const auto row = [](const ExactPlane& plane) {
    return std::array{Wide<4>(plane.normal.x), Wide<4>(plane.normal.y), Wide<4>(plane.normal.z),
                      Wide<4>(plane.offset)};
  };
  const auto a = row(p);
  const auto b = row(q);
  std::array<Wide<4>, 6> minors;
  for (int i = 0, next = 0; i < 4; ++i) {
    for (int j = i + 1; j < 4; ++j) minors[next++] = a[i] * b[j] - a[j] * b[i];
  }
  return minors;
}

/// x, y, z and their positive divisor, of up to 291 bits, by Cramer's rule.
std::array<Wide<5>, 4> homogeneous(const Meeting& meeting) {
  const auto minors = minors_of(meeting.a, meeting.b);
  const Wide<5> xy(minors[0]);
  const Wide<5> xz(minors[1]);
  const Wide<5> xd(minors[2]);
  const Wide<5> yz(minors[3]);
  const Wide<5> yd(minors[4]);
  const Wide<5> zd(minors[5]);
  const Wide<5> x(meeting.c.normal.x);
  const Wide<5> y(meeting.c.normal.y);
  const Wide<5> z(meeting.c.normal.z);
  const Wide<5> d(meeting.c.offset);
  return {yz * d - yd * z + zd * y, xd * z - xz * d - zd * x, xy * d - xd * y + yd * x,
          xy * z - xz * y + yz * x};
}

bool is_same_either_way(const ExactPlane& a, const ExactPlane& b) {
  return (a.offset == b.offset && a.normal == b.normal) ||
         (a.offset == -b.offset && a.normal == -b.normal);
}

}  // namespace

int Meeting::side_of(const ExactPlane& plane) const {
  if (is_same_either_way(plane, a) || is_same_either_way(plane, b) || is_same_either_way(plane, c))
    return 0;
  const auto top = minors_of(a, b);
  const auto bottom = minors_of(c, plane);
  const auto term = [&](int i) { return Wide<6>(top[i]) * Wide<6>(bottom[5 - i]); };
  // The determinant of all four, of up to 375 bits, is the divisor times (offset - height).
  return (term(1) + term(4) - term(0) - term(2) - term(3) - term(5)).sign();
}

Vec3 Meeting::position() const {
  const auto [x, y, z, w] = homogeneous(*this);
  const double divisor = w.to_double();
  return {x.to_double() / divisor, y.to_double() / divisor, z.to_double() / divisor};
}

Vec3 Meeting::rough_position(double& error) const {
  const Vec3 bc = cross(b.rough_normal, c.rough_normal);
  const double divisor = dot(a.rough_normal, bc);
  // Each of the numerator's terms is at most the product of the sizes times 2^40, and so is that of
  // the divisor's times the result. Their roundings add up to less than 32 of 2^-53.
  error = 0x1p-6 * a.size * b.size * c.size / divisor;
  if (!(error > 0 && error < 0x1p6)) {
    error = grid_noise;
    return position();
  }
  return (bc * a.rough_offset + cross(c.rough_normal, a.rough_normal) * b.rough_offset +
          cross(a.rough_normal, b.rough_normal) * c.rough_offset) *
         (1 / divisor);
}

int Meeting::compare(const Meeting& other, int axis) const {
  const auto p = homogeneous(*this);
  const auto q = homogeneous(other);
  return (Wide<9>(p[axis]) * Wide<9>(q[3]) - Wide<9>(q[axis]) * Wide<9>(p[3])).sign();
}

}  // namespace clearway::detail
