#include "planners/search/taut.hpp"

#include "math/eigen.hpp"
#include "planners/sampling/shortener.hpp"

namespace clearway::detail {
namespace {

/// Positions as a space of three coordinates.
struct PositionCoordinates {
  using Point = Eigen::Vector3d;

  const FreeSpace& space;

  Point least() const { return to_eigen(space.bounds().min); }
  Point most() const { return to_eigen(space.bounds().max); }
  static Eigen::Index first_angle() { return 3; }
  bool keeps_parts_free() const { return space.margin() > 0; }
  bool has_wide_margin() const { return space.has_margin(); }

  bool is_free(const Point& from, const Point& to) const {
    return space.is_free(from_eigen(from), from_eigen(to));
  }

  template <class Step>
  void shorten(Path& path, const Step& step) const {
    Vector<Point> points = to_eigen(path);
    step(Shortener(*this, points));
    path.resize(points.size());
    std::ranges::transform(points, path.begin(),
                           [](const Point& point) { return from_eigen(point); });
  }
};

}  // namespace

void pull_taut(const FreeSpace& space, Path& path, const StopTest& stop) {
  PositionCoordinates{space}.shorten(path, [&](auto shortener) { shortener.pull_taut(stop); });
}

void thin_out(const FreeSpace& space, Path& path) {
  PositionCoordinates{space}.shorten(path, [](auto shortener) { shortener.thin_out(); });
}

}  // namespace clearway::detail
