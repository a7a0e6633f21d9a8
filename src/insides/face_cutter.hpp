// Cuts triangles along segments that lie in them, and keeps neighbours sharing whole edges.
#pragma once

#include "insides/patches.hpp"
#include "mesh/triangulate.hpp"

namespace clearway::detail {

/// Where another surface meets a triangle's plane.
struct SeamSegment {
  Vec3 start;
  Vec3 end;
  double slack;  ///< If it misses the triangle, an edge this close beside it becomes the seam.
};

class FaceCutter {
 public:
  /// New vertices are appended to `vertices`.
  FaceCutter(Vector<Vec3>& vertices, std::size_t triangle_count) : vertices_(vertices) {
    fragments_.reserve(triangle_count + triangle_count / 2);
  }

  /// Takes each triangle of the mesh once. Stops cutting when the steps in `budget` are used up.
  void add(const Triangle& triangle, FaceNote note, View<SeamSegment> segments, double& budget);

  FaceSet finish();

 private:
  struct Fragment {
    Range ring;  ///< In `corners_`, and convex.
    Aabb box;
    FaceNote note;
  };
  struct SeamLine;
  /// A vertex that divides an edge, in the list of the edge's lower end.
  struct Split {
    Index high_end;
    Index vertex;
    Index earlier;
  };

  Index split_edge(MeshEdge edge, double share);
  /// The vertex that divides the edge, or `no_index`.
  Index split_of(MeshEdge edge) const;
  /// Appends the edge's start, and the vertices that cuts have put on it.
  void append_along(MeshEdge edge, Ring& ring) const;
  /// The outline with the vertices that cuts have put on it. The next call overwrites it.
  Ring& with_splits(Range ring);
  std::pair<double, double> extent_across(const Fragment& fragment, const SeamLine& line) const;
  void cut(std::size_t fragment, const SeamLine& line);
  /// Returns whether the fragment has an edge along the line.
  bool mark_seams(const Fragment& fragment, const SeamLine& line, double slack);
  Fragment fragment_within(View<Index> ring, FaceNote note);

  Vector<Vec3>& vertices_;
  Vector<Fragment> fragments_;
  Vector<Index> corners_;
  Ring outline_;
  Vector<Split> splits_;
  Vector<Index> latest_splits_;  ///< It has one entry for each vertex.
  Vector<MeshEdge> seams_;
};

}  // namespace clearway::detail
