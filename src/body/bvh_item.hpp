// What a traversal visits in one BVH: a node, one member of a cluster, or a tile of an image.
#pragma once

#include "body/support_point.hpp"

namespace clearway::detail {

/// An item's number is its node's, and for a member also has 1 + its lane in the bits above these.
/// `TileItem` has that of a tile.
inline constexpr int node_bits = 27;
inline constexpr Index most_nodes = Index{1} << node_bits;

CLEARWAY_HD inline Index node_of(const BodyView& body, Index item) {
  if (TileItem::is_one(item)) [[unlikely]] {
    return body.images[TileItem::image_of(item)].node;
  }
  return item & (most_nodes - 1);
}
CLEARWAY_HD inline Index member_of(Index cluster_node, Index lane) {
  return cluster_node | (lane + 1) << node_bits;
}

/// What an item tells of a tile. It is kept out of the code that all other shapes run.
struct TileShape {
  const BodyView& body;
  Index item;

  CLEARWAY_HD CLEARWAY_OUTLINED Vec3 support_point(Vec3 direction) const {
    return frustum().support_point(direction);
  }
  CLEARWAY_HD CLEARWAY_OUTLINED Vec3 centre() const { return frustum().centre(); }
  CLEARWAY_HD CLEARWAY_OUTLINED double size() const { return frustum().size(); }
  CLEARWAY_HD CLEARWAY_OUTLINED OrientedBox box() const {
    const Frustum own = frustum();
    const Frame axes = own.axes();
    const Aabb extent = own.extent(axes);
    return {Rotation{axes}(extent.centre()), axes, extent.size() * 0.5};
  }

 private:
  CLEARWAY_HD Frustum frustum() const {
    const TileItem tile = TileItem::of(item);
    return {image_in(body, tile.image), tile};
  }
};

class BvhItem {
 public:
  CLEARWAY_HD BvhItem(const BodyView& body, Index item)
      : body_(body), node_(body.nodes[node_of(body, item)]), item_(item) {
    if (is_member()) [[unlikely]] {
      cluster_ = &body.clusters[node_.cluster];
      points_ = slice(body.cluster_vertices, block().vertices_of(lane(), cluster_->first_vertex));
    }
  }

  /// A member's is that of its cluster, and a tile's that of its image.
  CLEARWAY_HD const BvhNode& node() const { return node_; }
  CLEARWAY_HD bool is_node() const { return item_ < most_nodes; }
  CLEARWAY_HD bool is_member() const { return !is_node() && !is_tile(); }
  CLEARWAY_HD bool is_tile() const { return TileItem::is_one(item_); }
  /// Whether it is one convex piece.
  CLEARWAY_HD bool is_leaf() const {
    return node_.is_leaf() || (is_tile() ? TileItem::is_pixel(item_) : !is_node());
  }
  CLEARWAY_HD Index part() const { return node_.part; }
  CLEARWAY_HD Index piece_count() const { return is_node() ? node_.piece_count : 1; }

  /// These three tell of the piece of a leaf or a member. It lies `shift` from its vertices.
  CLEARWAY_HD bool is_polygon() const {
    return (is_node() ? body_.pieces[node_.piece].kind : cluster_->kind) == PieceKind::polygon;
  }
  CLEARWAY_HD View<Vec3> vertices() const {
    return is_node() ? slice(body_.vertices, body_.pieces[node_.piece].vertices) : points_;
  }
  CLEARWAY_HD Vec3 shift() const { return is_node() ? Vec3{} : cluster_->shift; }

  /// A leaf gives that of its piece, without the rounding, and a tile that of its frustum. Any
  /// other item gives that of its box.
  template <class Vertices = AllVertices>
  CLEARWAY_HD Vec3 support_point(Vec3 direction, Vertices&& search = {}) const {
    if (node_.is_leaf())
      return detail::support_point(body_, body_.pieces[node_.piece], direction, search);
    if (is_node()) return detail::support_point(node_.box, direction);
    if (is_tile()) return tile().support_point(direction);
    return cluster_->kind == PieceKind::cone
               ? round_support_point(PieceKind::cone, points_.back().x, points_, direction)
               : search.farthest(points_, direction) + cluster_->shift;
  }
  CLEARWAY_HD double rounding() const {
    return node_.is_leaf() ? body_.pieces[node_.piece].rounding
           : is_member()   ? cluster_->rounding
                           : 0;
  }
  /// How far it reaches along a unit vector.
  CLEARWAY_HD double height(Vec3 direction) const {
    return dot(support_point(direction), direction) + rounding();
  }

  CLEARWAY_HD Vec3 centre() const {
    return is_node()   ? node_.box.centre
           : is_tile() ? tile().centre()
                       : in_lane(block().centre) + cluster_->shift;
  }
  CLEARWAY_HD double size() const {
    return is_node()   ? node_.size()
           : is_tile() ? tile().size()
                       : dot(in_lane(block().half), splat(1));
  }

  /// A member's axes are square only to within the rounding of a float. It still holds the member.
  CLEARWAY_HD OrientedBox box() const {
    if (is_node()) return node_.box;
    if (is_tile()) return tile().box();
    // Its centre, its axes and its half extents were each rounded by 2^-24 of their size.
    constexpr double rounding_share = 0x1p-21;
    const Vec3 stored = in_lane(block().centre);
    const Vec3 half = in_lane(block().half);
    const Vec3 u = in_lane(block().first_axis);
    const Vec3 v = in_lane(block().second_axis);
    return {stored + cluster_->shift,
            {u, v, cross(u, v)},
            half + splat(rounding_share * dot(absolute(stored) + half, splat(1)))};
  }

 private:
  CLEARWAY_HD const ClusterBlock& block() const { return body_.cluster_blocks[node_.block]; }
  CLEARWAY_HD Vec3 in_lane(const std::array<Lanes, 3>& lanes) const {
    return {lanes[0][lane()], lanes[1][lane()], lanes[2][lane()]};
  }
  CLEARWAY_HD Index lane() const { return (item_ >> node_bits) - 1; }
  CLEARWAY_HD TileShape tile() const { return {body_, item_}; }

  const BodyView& body_;
  const BvhNode& node_;
  Index item_;
  const Cluster* cluster_ = nullptr;
  View<Vec3> points_{};
};

/// Calls `visit(body, piece)` for each piece of an item. A member of a cluster comes as a piece of
/// a body that lasts only for that call. Images are left out.
template <class Visit>
void for_each_piece(const BodyView& body, Index item, const Visit& visit) {
  const Index root = node_of(body, item);
  BodyView own = body;
  Vector<Vec3> shifted;
  for (const BvhNode& node : slice(body.nodes, {root, body.nodes[root].subtree_size()})) {
    if (node.is_leaf()) visit(body, body.pieces[node.piece]);
    if (!node.is_cluster()) continue;
    const Cluster& cluster = body.clusters[node.cluster];
    const ClusterBlock& block = body.cluster_blocks[node.block];
    own.vertices = slice(body.cluster_vertices, block.vertices_of(node, cluster));
    if (!(cluster.shift == Vec3{})) {
      shifted.assign(own.vertices.begin(), own.vertices.end());
      for (Vec3& vertex : shifted) vertex = vertex + cluster.shift;
      own.vertices = shifted;
    }
    Piece piece{.kind = cluster.kind, .part = node.part, .rounding = cluster.rounding};
    for (Index lane = 0; lane < node.piece_count; ++lane) {
      piece.vertices = block.vertices_of(lane, 0);
      if (cluster.kind == PieceKind::cone) {
        --piece.vertices.count;
        piece.disc_radius = own.vertices[piece.vertices.end()].x;
      }
      if (item == root || item == member_of(root, lane)) visit(own, piece);
    }
  }
}

}  // namespace clearway::detail
