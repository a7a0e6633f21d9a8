// What a descent visits in one hull tree: a node, or one member of a bunch.
#pragma once

#include "body/support_point.hpp"

namespace clearway::detail {

/// An item's number is its node's, and for a member also has 1 + its lane in the bits above these.
inline constexpr int node_bits = 27;
inline constexpr Index most_nodes = Index{1} << node_bits;

CLEARWAY_HD inline Index node_of(Index item) { return item & (most_nodes - 1); }
CLEARWAY_HD inline Index member_of(Index bunch_node, Index lane) {
  return bunch_node | (lane + 1) << node_bits;
}

class TreeItem {
 public:
  CLEARWAY_HD TreeItem(const BodyView& body, Index item)
      : body_(body), node_(body.nodes[node_of(item)]), lane_((item >> node_bits) - 1) {
    if (is_member()) [[unlikely]] {
      bunch_ = &body.bunches[node_.bunch];
      points_ = slice(body.bunch_vertices, block().vertices_of(lane_, bunch_->first_vertex));
    }
  }

  /// A member's is that of its bunch.
  CLEARWAY_HD const TreeNode& node() const { return node_; }
  CLEARWAY_HD bool is_member() const { return lane_ != no_index; }
  /// Whether it is one convex piece.
  CLEARWAY_HD bool is_leaf() const { return node_.is_leaf() || is_member(); }
  CLEARWAY_HD Index part() const { return node_.part; }
  CLEARWAY_HD Index piece_count() const { return is_member() ? 1 : node_.piece_count; }

  /// A leaf gives that of its piece, without the rounding. Any other item gives that of its box.
  CLEARWAY_HD Vec3 support_point(Vec3 direction) const {
    if (node_.is_leaf()) return detail::support_point(body_, body_.pieces[node_.piece], direction);
    if (!is_member()) return detail::support_point(node_.box, direction);
    return bunch_->kind == PieceKind::cone
               ? round_support_point(PieceKind::cone, points_.back().x, points_, direction)
               : farthest(points_, direction) + bunch_->shift;
  }
  CLEARWAY_HD double rounding() const {
    return node_.is_leaf() ? body_.pieces[node_.piece].rounding
           : is_member()   ? bunch_->rounding
                           : 0;
  }
  /// How far it reaches along a unit vector.
  CLEARWAY_HD double height(Vec3 direction) const {
    return dot(support_point(direction), direction) + rounding();
  }

  CLEARWAY_HD Vec3 centre() const {
    return is_member() ? in_lane(block().centre) + bunch_->shift : node_.box.centre;
  }
  CLEARWAY_HD double size() const {
    return is_member() ? dot(in_lane(block().half), splat(1)) : node_.size();
  }

  /// A member's axes are square only to within the rounding of a float. It still holds the member.
  CLEARWAY_HD OrientedBox box() const {
    if (!is_member()) return node_.box;
    // Its centre, its axes and its half extents were each rounded by 2^-24 of their size.
    constexpr double rounding_share = 0x1p-21;
    const Vec3 stored = in_lane(block().centre);
    const Vec3 half = in_lane(block().half);
    const Vec3 u = in_lane(block().first_axis);
    const Vec3 v = in_lane(block().second_axis);
    return {stored + bunch_->shift,
            {u, v, cross(u, v)},
            half + splat(rounding_share * dot(absolute(stored) + half, splat(1)))};
  }

 private:
  CLEARWAY_HD const BunchBlock& block() const { return body_.bunch_blocks[node_.block]; }
  CLEARWAY_HD Vec3 in_lane(const std::array<Lanes, 3>& lanes) const {
    return {lanes[0][lane_], lanes[1][lane_], lanes[2][lane_]};
  }

  const BodyView& body_;
  const TreeNode& node_;
  Index lane_;
  const Bunch* bunch_ = nullptr;
  View<Vec3> points_{};
};

/// Calls `visit(body, piece)` for each piece of an item. A member of a bunch comes as a piece of a
/// body that lasts only for that call.
template <class Visit>
void for_each_piece(const BodyView& body, Index item, const Visit& visit) {
  const Index root = node_of(item);
  BodyView own = body;
  Vector<Vec3> shifted;
  for (const TreeNode& node : slice(body.nodes, {root, body.nodes[root].subtree_size()})) {
    if (node.is_leaf()) visit(body, body.pieces[node.piece]);
    if (!node.is_bunch()) continue;
    const Bunch& bunch = body.bunches[node.bunch];
    const BunchBlock& block = body.bunch_blocks[node.block];
    own.vertices = slice(body.bunch_vertices, block.vertices_of(node, bunch));
    if (!(bunch.shift == Vec3{})) {
      shifted.assign(own.vertices.begin(), own.vertices.end());
      for (Vec3& vertex : shifted) vertex = vertex + bunch.shift;
      own.vertices = shifted;
    }
    Piece piece{.kind = bunch.kind, .part = node.part, .rounding = bunch.rounding};
    for (Index lane = 0; lane < node.piece_count; ++lane) {
      piece.vertices = block.vertices_of(lane, 0);
      if (bunch.kind == PieceKind::cone) {
        --piece.vertices.count;
        piece.disc_radius = own.vertices[piece.vertices.end()].x;
      }
      if (item == root || item == member_of(root, lane)) visit(own, piece);
    }
  }
}

}  // namespace clearway::detail
