// A leaky mesh as patches: stretches of surface that have no seam inside, each with its rim.
#pragma once

#include <algorithm>
#include <utility>

#include "mesh/edges.hpp"

namespace clearway::detail {

/// The widest crack that is always closed, in metres.
inline constexpr double crack_width = 0.001;
/// How far apart two rims may be and still be joined. Where three cracks meet at a corner, their
/// ends lie up to the square root of 2 times their width apart.
inline constexpr double crack_reach = 1.5 * crack_width;
/// Points this close count as one when triangles are cut. It is above float32 rounding at 50 m.
inline constexpr double cut_resolution = 1e-5;

/// An edge leads from one vertex to another.
using MeshEdge = std::pair<Index, Index>;

inline MeshEdge undirected(MeshEdge edge) { return std::minmax(edge.first, edge.second); }

/// What is known of a triangle of the mesh. The fragments that it is cut into inherit it.
struct FaceNote {
  Index open_shell = no_index;  ///< The open shell that it belongs to, until something closes it.
  bool is_suspect = false;      ///< It may help to enclose space that is not yet known as inside.
  bool is_two_sided = false;
};

struct FaceSet {
  Vector<Triangle> triangles;
  Vector<FaceNote> notes;
  Vector<MeshEdge> seams{};  ///< Undirected and sorted. Another surface meets the mesh there.
};

struct MeshPatch {
  Vector<Index> members{};   ///< Into the triangles that it was made from.
  Vector<Triangle> faces{};  ///< The same triangles, wound alike.
  Vector<Triangle> caps{};   ///< Added to reach across cracks and holes, and wound as the faces.
  Vector<MeshEdge> rim{};    ///< The boundary of the faces and the caps together.
  double area = 0;           ///< The faces have this area together.
  double agreeing_area = 0;  ///< Faces that were flipped count as negative in this one.
  FaceNote note{};
};

/// The faces that patches grow from.
enum class Seeds { all, suspects };

/// Joins triangles across each edge that exactly two of them share and that is no seam.
Vector<MeshPatch> find_patches(View<Vec3> vertices, const FaceSet& faces, const EdgeTable& edges,
                               Seeds seeds);

/// Removes the pairs of edges that run between the same vertices in opposite directions.
void cancel_opposites(Vector<MeshEdge>& edges);

double area_of(View<Vec3> vertices, const Triangle& triangle);
/// Across its longest side, to within a factor of 2.
double width_of(View<Vec3> vertices, const Triangle& triangle);
bool lie_in_one_plane(View<Vec3> vertices, View<Triangle> faces);
double signed_volume(View<Vec3> vertices, View<Triangle> triangles);

/// One run of a patch's rim along an edge.
struct RimUse {
  MeshEdge edge;  ///< Undirected.
  Index patch;
  int direction;  ///< +1 or -1.
};

/// Sorted by edge.
Vector<RimUse> rim_uses(View<MeshPatch> patches, View<Index> chosen);
Vector<RimUse> rim_uses(View<MeshPatch> patches);

/// Calls `visit` with the uses of each edge in turn.
template <class Visit>
void for_each_rim_edge(View<RimUse> uses, const Visit& visit) {
  for (std::size_t begin = 0, end = 0; begin < uses.size(); begin = end) {
    while (end < uses.size() && uses[end].edge == uses[begin].edge) ++end;
    visit(uses.subspan(begin, end - begin));
  }
}

}  // namespace clearway::detail
