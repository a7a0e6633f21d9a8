// A welded triangle mesh, as its closed and open shells.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

using Triangle = std::array<Index, 3>;

struct Shell {
  /// A triangle with a repeated corner is a wire or a point that no proper triangle covers.
  Vector<Triangle> triangles;
  bool closed = false;
  bool by_parity = false;  ///< Closed, but its triangles could not be wound alike.
  int winding = 0;         ///< As stored: +1 outward, -1 inward, 0 both ways or open.
  /// Closed by caps, or by cuts where faces meet. Other shells of the set hold its surface.
  bool is_mended = false;
  bool is_scattered = false;  ///< Caps that are not connected, but each lie against another shell.
};

/// A closed shell's `winding`. `agreeing_area` is that of the faces which the file winds as the
/// shell does, less that of the others.
inline int stored_winding(double signed_volume, double area, double agreeing_area) {
  // A cavity frees space, so it takes a clear majority of the faces to declare one.
  if (std::fabs(agreeing_area) <= area / 3) return 0;
  return signed_volume * agreeing_area > 0 ? 1 : -1;
}

/// The shells that stay open, and the largest opening in them.
struct Leaks {
  Index open_shells = 0;
  Vec3 centre{};
  double width = 0;
  bool has_given_up = false;  ///< The search ran out of steps, and may have missed an inside.
  bool is_coarse = false;  ///< It ran out of steps, and took space beside the faces for inside too.
};

struct ShellSet {
  Vector<Vec3> vertices;
  Vector<Shell> shells;
  double weld_error = 0;  ///< The farthest that a vertex moved.
  Leaks leaks{};

  Corners corners(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }
};

}  // namespace clearway::detail
