// A rigid body in its own frame, as flat arrays: convex pieces, a BVH over them, and solids.
#pragma once

#include "body/image.hpp"
#include "math/box_tree.hpp"

namespace clearway::detail {

enum class PieceKind : Index {
  polytope,   ///< The hull of its vertices.
  polygon,    ///< The same, with the vertices in order around a flat convex outline.
  cylinder,   ///< Vertices: the centres of its two discs, then its unit axis.
  cone,       ///< Vertices: its tip, the centre of its disc, then its unit axis.
  ellipsoid,  ///< Vertices: its centre, then the end of each semi-axis.
};

/// A convex set. Spheres and capsules are a point and a segment with `rounding`, so no round shape
/// is approximated.
struct Piece {
  PieceKind kind = PieceKind::polytope;
  Index part = no_index;
  Range vertices{};
  Index first_bin = 0;      ///< Its support table begins here.
  Index bins_per_side = 0;  ///< 0 without a support table.
  double disc_radius = 0;   ///< An ellipsoid, which has no disc, has its largest radius here.
  double rounding = 0;      ///< The radius of a ball that is added to it.

  CLEARWAY_HD Index bin_count() const { return 6 * bins_per_side * bins_per_side; }
};

struct OrientedBox {
  Vec3 centre;
  Frame axes;
  Vec3 half;
};

/// How well a leaf's piece fills its box.
enum class Fill : std::uint8_t {
  partly,
  nearly,
  wholly,  ///< No point of the box is farther from it than `whole_fill_error`.
};
inline constexpr double whole_fill_error = 5e-7;

/// In preorder: a node's first child follows it. A terminal node has no children, and is a leaf, a
/// cluster or an image.
struct BvhNode {
  OrientedBox box{};
  Index second_child = no_index;
  Index piece = no_index;  ///< Set for leaves only.
  Index inner = no_index;  ///< A piece inside it: a leaf's, a nearly convex shell's, or a point.
  Index terminal_count = 1;
  Index piece_count = 1;  ///< The members of clusters count too.
  Index shell_count = 1;  ///< A cloud counts as one.
  Index part = no_index;  ///< Unless it spans several.
  Fill fill = Fill::partly;
  bool in_cloud = false;
  std::uint16_t lanes = 0;  ///< A bit for each lane of its block that lies below it.
  Index block = no_index;   ///< An inner node's NodeBlock, a ClusterBlock, or an Image.
  Index cluster = no_index;

  CLEARWAY_HD bool is_leaf() const { return piece != no_index; }
  CLEARWAY_HD bool is_cluster() const { return cluster != no_index; }
  CLEARWAY_HD bool is_terminal() const { return terminal_count == 1; }
  CLEARWAY_HD bool is_image() const { return is_terminal() && !is_leaf() && !is_cluster(); }
  CLEARWAY_HD bool has_inner_bound() const { return inner != no_index; }
  CLEARWAY_HD Index subtree_size() const { return 2 * terminal_count - 1; }
  CLEARWAY_HD double size() const { return box.half.x + box.half.y + box.half.z; }
};

/// Up to 16 descendants of one node, which together hold all its pieces. A traversal tests their
/// boxes at once, and so passes some four levels of the tree in a step. The boxes are rounded to
/// float.
struct alignas(64) NodeBlock {
  std::array<Lanes, 3> centre, half;
  std::array<Lanes, 3> first_axis, second_axis;  ///< The third is their cross product.
  std::array<Index, block_width> nodes;

  void set_box(Index lane, const OrientedBox& box) {
    for (int i = 0; i < 3; ++i) {
      centre[i][lane] = static_cast<float>(box.centre[i]);
      half[i][lane] = static_cast<float>(box.half[i]);
      first_axis[i][lane] = static_cast<float>(box.axes[0][i]);
      second_axis[i][lane] = static_cast<float>(box.axes[1][i]);
    }
  }
};

/// Up to 16 small polygons of one shell, or points or shadows of one cloud. These members have no
/// node and no Piece, only their vertices and a lane of a block, which moved copies of a mesh
/// share.
struct Cluster {
  Vec3 shift;  ///< From the stored vertices and boxes to where this copy lies.
  double rounding;
  Index first_vertex;
  PieceKind kind;  ///< All members are of this kind. Cones have no shift.
};

/// A member that is a cone has the vertices of such a piece, and then its disc's radius thrice.
inline constexpr Index cone_member_size = 4;

/// In place of a node, each lane has the end of its member's vertices among those of the cluster.
struct ClusterBlock : NodeBlock {
  CLEARWAY_HD Range vertices_of(Index lane, Index first_vertex) const {
    const Index begin = lane == 0 ? 0 : nodes[lane - 1];
    return {first_vertex + begin, nodes[lane] - begin};
  }
  CLEARWAY_HD Range vertices_of(const BvhNode& node, const Cluster& cluster) const {
    return {cluster.first_vertex, nodes[node.piece_count - 1]};
  }
};

/// The most edges from a BVH's root to a terminal node. Only the first 20 levels of a part may be
/// split unevenly, so its depth is at most that plus the logarithms of its counts of parts, shells
/// and pieces.
inline constexpr int bvh_depth_limit = 64;

/// Counts the edges from the root to the deepest terminal node.
inline int depth_of(View<BvhNode> nodes) {
  Vector<int> depths(nodes.size(), 0);
  int deepest = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    if (!nodes[i].is_terminal()) depths[i + 1] = depths[nodes[i].second_child] = depths[i] + 1;
    deepest = greater(deepest, depths[i]);
  }
  return deepest;
}

/// A closed surface.
struct Enclosure {
  Vec3 shift{};              ///< From the stored vertices and boxes to where this copy lies.
  Range tree{};              ///< This tree of boxes holds its triangles.
  Index first_triangle = 0;  ///< The items of the tree count from here.
  Index first_vertex = 0;    ///< The corners of the triangles count from here.
  Index by_parity = 0;       ///< 1 where the triangles could not be wound alike.
  /// The triangles of each leaf. Those that only fill one up have one corner thrice.
  Index leaf_size = 1;
};

/// A solid that is not convex, so that its pieces cover only its surface.
struct Solid {
  Range enclosures{};  ///< Its outside, then its cavities.
  Index part = no_index;
};

/// One point of a connected shell. Away from any contact, the shell is inside a solid if it is.
/// In a cloud, every point is tested.
struct Anchor {
  Vec3 point;
  Aabb shell_box;
  Index node;  ///< The shell's root.
  Index part = no_index;
};

/// Convex pieces with their support tables.
template <template <class> class Array>
struct PieceArrays {
  Array<Vec3> vertices;
  Array<Range> support_bins;  ///< They point into `support_lists`.
  Array<Index> support_lists;
  Array<Piece> pieces;

  template <class Visit, class... Arrays>
  static void zip(const Visit& visit, Arrays&... arrays) {
    visit(arrays.vertices...);
    visit(arrays.support_bins...);
    visit(arrays.support_lists...);
    visit(arrays.pieces...);
  }
};

using Pieces = PieceArrays<Vector>;
using PiecesView = PieceArrays<View>;

template <template <class> class Array>
struct BodyArrays : PieceArrays<Array> {
  Array<BvhNode> nodes;
  Array<NodeBlock> node_blocks;
  Array<Cluster> clusters;
  Array<Enclosure> enclosures;
  Array<Solid> solids;
  Array<BoxNode> solid_tree;
  Array<Anchor> anchors;
  Array<BoxNode> anchor_tree;
  Array<Image> images;

  // The bulk of a heavy mesh or of an image. It points into no other array, so the moved copies of
  // a mesh share it.
  Array<ClusterBlock> cluster_blocks;
  Array<Vec3> cluster_vertices;
  Array<BoxNode> triangle_trees;
  Array<std::array<Index, 3>> triangles;
  Array<Vec3> triangle_vertices;
  Array<float> depths;
  Array<Vec3f> fronts;

  template <class Visit, class... Bodies>
  static void zip(const Visit& visit, Bodies&... bodies) {
    zip_own(visit, bodies...);
    zip_shared(visit, bodies...);
  }

  template <class Visit, class... Bodies>
  static void zip_shared(const Visit& visit, Bodies&... bodies) {
    visit(bodies.cluster_blocks...);
    visit(bodies.cluster_vertices...);
    visit(bodies.triangle_trees...);
    visit(bodies.triangles...);
    visit(bodies.triangle_vertices...);
    visit(bodies.depths...);
    visit(bodies.fronts...);
  }

  template <class Visit, class... Bodies>
  static void zip_own(const Visit& visit, Bodies&... bodies) {
    PieceArrays<Array>::zip(visit, bodies...);
    visit(bodies.nodes...);
    visit(bodies.node_blocks...);
    visit(bodies.clusters...);
    visit(bodies.enclosures...);
    visit(bodies.solids...);
    visit(bodies.solid_tree...);
    visit(bodies.anchors...);
    visit(bodies.anchor_tree...);
    visit(bodies.images...);
  }
};

using Body = BodyArrays<Vector>;
using BodyView = BodyArrays<View>;

CLEARWAY_HD inline ImageView image_in(const BodyView& body, Index image) {
  return {body.images[image], body.depths.data(), body.fronts.data()};
}

/// Fills in the counts of an inner node whose two subtrees are complete.
inline void join_children(Body& body, Index root, Index second_child) {
  BvhNode& node = body.nodes[root];
  node.second_child = second_child;
  node.terminal_count =
      body.nodes[root + 1].terminal_count + body.nodes[second_child].terminal_count;
  node.piece_count = body.nodes[root + 1].piece_count + body.nodes[second_child].piece_count;
}

}  // namespace clearway::detail
