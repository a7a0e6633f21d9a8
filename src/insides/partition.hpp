// A binary space partition by the planes of a mesh's faces. It needs no rim to match another, and
// no face to be wound as its neighbours are.
#pragma once

#include "insides/patches.hpp"
#include "math/plane.hpp"

namespace clearway::detail {

/// Space within this of a face is neither clearly inside nor outside. It is over a crack's width,
/// since that is how far apart the planes of two faces lie where a crack is a step.
inline constexpr double face_reach = 1.2 * crack_width;

/// Each leaf is convex. The plane of no face that comes within `face_reach` of a leaf passes
/// through it, so it does not reach from well inside the faces to well outside them.
class Partition {
 public:
  /// Where two leaves meet.
  struct Portal {
    Index back;
    Index front;
    Vector<Vec3> polygon;
    Index face;  ///< The one in whose plane it lies, or `no_index`.
  };

  struct Node {
    Plane plane{};
    Index back = no_index;  ///< The front child follows it. A leaf has none.
    Index face = no_index;
    Vector<Vec3> section{};
    Vec3 centre{};
    bool is_outermost = false;   ///< It reaches the box around the faces.
    bool is_unfinished = false;  ///< A leaf that faces pass through, for lack of steps.
  };

  /// Splits the largest leaves first, and takes its steps from `budget`.
  Partition(View<Corners> faces, double& budget);

  const Vector<Node>& nodes() const { return nodes_; }
  Vector<Portal> portals() const;

  /// A closed shell that winds around each point of the chosen leaves. Appends its vertices.
  Shell shell_around(const Vector<bool>& is_chosen, Vector<Vec3>& vertices) const;

 private:
  Aabb box_;
  Vector<Node> nodes_;
};

}  // namespace clearway::detail
