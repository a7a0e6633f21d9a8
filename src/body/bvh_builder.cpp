#include "body/bvh_builder.hpp"

#include <algorithm>

#include "body/body_copy.hpp"
#include "body/box_fit.hpp"
#include "body/support_point.hpp"
#include "math/area_split.hpp"
#include "math/box_tree.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// Deeper nodes are split at the median, which keeps a tree within its limit of depth.
constexpr int uneven_depth_limit = 20;

/// In metres, along a side. Larger polygons stay leaves, since their cells can have inner bounds.
constexpr double largest_cluster = 0.3;

class BvhBuilder {
 public:
  BvhBuilder(Body& body, View<Frame> frames)
      : body_(body),
        nodes_(body.nodes),
        is_large_(body.pieces.size() >= least_pieces_for_clusters) {
    const BodyView view = view_of(body);
    leaf_boxes_.reserve(body.pieces.size());
    world_boxes_.reserve(body.pieces.size());
    for (Index i = 0; i < body.pieces.size(); ++i) {
      check_interruption(i);
      leaf_boxes_.push_back(box_from(frames[i], extent(view, body.pieces[i], frames[i])));
      world_boxes_.push_back(extent(view, body.pieces[i], world_frame()));
    }
  }

  void build(View<ShellPieces> shells) {
    Vector<Group> groups;
    for (const auto& [pieces, inner, is_scattered] : shells) {
      Aabb spread;
      for (Index i = pieces.first; i < pieces.end(); ++i) spread.add(world_boxes_[i]);
      groups.push_back({spread, pieces, inner, is_scattered});
    }
    if (!is_large_) nodes_.reserve(2 * body_.pieces.size());
    add_subtree(groups, true, 0);
    if (!body_.clusters.empty()) drop_clustered_pieces();
  }

 private:
  struct Group {
    Aabb box;
    Range pieces;
    Index inner = no_index;
    bool is_scattered = false;
  };

  std::size_t split(std::span<Group> groups, int depth) const {
    if (is_large_ && groups.size() > 3 && depth < uneven_depth_limit) {
      if (const std::size_t half = split_by_area(groups); half > 0) return half;
    }
    if (groups.size() == 2) return 1;
    return split_at_median(groups, [](const Group& g) { return -(g.box.min + g.box.max); });
  }

  /// The groups are whole shells, or single pieces of one shell.
  void add_subtree(std::span<Group> groups, bool are_shells, int depth) {
    if (groups.size() == 1) {
      are_shells ? add_shell(groups[0], depth) : add_leaf(groups[0].pieces.first);
      return;
    }
    if (!are_shells && try_cluster(groups)) return;
    if (groups.size() > 256) check_interruption();
    const Index root = size_of(nodes_);
    nodes_.emplace_back();
    const std::size_t half = split(groups, depth);
    add_subtree(groups.first(half), are_shells, depth + 1);
    const Index second = size_of(nodes_);
    add_subtree(groups.subspan(half), are_shells, depth + 1);
    join_children(body_, root, second);
    nodes_[root].shell_count = are_shells ? size_of(groups) : 1;
    nodes_[root].box = fit_box(view_of(body_), root);
  }

  /// Makes one cluster of two or more polygons, if they are few and small enough.
  bool try_cluster(View<Group> singles) {
    if (!is_large_ || singles.size() > block_width) return false;
    Aabb spread;
    double rounding = 0;
    for (const Group& single : singles) {
      spread.add(single.box);
      rounding = greater(rounding, body_.pieces[single.pieces.first].rounding);
    }
    if (largest(spread.size()) > largest_cluster) return false;
    std::array<ClusterMember, block_width> members;
    for (Index i = 0; i < singles.size(); ++i) {
      const Piece& piece = body_.pieces[singles[i].pieces.first];
      CLEARWAY_ASSERT(piece.kind == PieceKind::polygon);
      members[i] = {slice<Vec3>(body_.vertices, piece.vertices),
                    leaf_boxes_[singles[i].pieces.first]};
      members[i].box.half = members[i].box.half + splat(rounding - piece.rounding);
    }
    const View<ClusterMember> chosen(members.data(), singles.size());
    add_cluster(body_, chosen, PieceKind::polygon, rounding, fit_box(chosen, rounding));
    return true;
  }

  void drop_clustered_pieces() {
    Body kept;
    const BodyView all = view_of(body_);
    for (BvhNode& node : nodes_) {
      if (node.has_inner_bound()) node.inner = copy_piece(all, node.inner, 0, kept);
      if (node.is_leaf()) node.piece = node.inner;
    }
    body_.pieces = std::move(kept.pieces);
    body_.vertices = std::move(kept.vertices);
    body_.support_bins = std::move(kept.support_bins);
    body_.support_lists = std::move(kept.support_lists);
  }

  void add_shell(const Group& shell, int depth) {
    const Index root = size_of(nodes_);
    Vector<Group> singles;
    singles.reserve(shell.pieces.count);
    for (Index i = shell.pieces.first; i < shell.pieces.end(); ++i)
      singles.push_back({world_boxes_[i], {i, 1}});
    add_subtree(singles, false, depth);
    if (singles.size() > 1) nodes_[root].inner = shell.inner;
    if (shell.is_scattered) return;
    body_.anchors.push_back(
        {body_.vertices[body_.pieces[shell.pieces.first].vertices.first], shell.box, root});
  }

  void add_leaf(Index index) {
    nodes_.push_back(
        {.box = leaf_boxes_[index], .piece = index, .inner = index, .fill = fill_of(index)});
  }

  Fill fill_of(Index index) const {
    const Piece& piece = body_.pieces[index];
    if (piece.vertices.count < 4 || piece.disc_radius > 0) return Fill::partly;
    const OrientedBox& box = leaf_boxes_[index];
    const BodyView view = view_of(body_);
    double error = 0;
    for (const Vec3& corner : corners_of(box)) {
      error = greater(
          error, norm(support_point(view, piece, corner - box.centre + splat(1e-12)) - corner));
      if (error > 0.02 * norm(box.half)) return Fill::partly;
    }
    return error > whole_fill_error ? Fill::nearly : Fill::wholly;
  }

  Body& body_;
  Vector<BvhNode>& nodes_;
  bool is_large_;  ///< It gets clusters, and splits by area, which save little in a small part.
  Vector<OrientedBox> leaf_boxes_;  ///< It has one entry for each piece.
  Vector<Aabb> world_boxes_;        ///< It has one entry for each piece.
};

}  // namespace

void add_bvh(Body& body, View<ShellPieces> shells, View<Frame> frames) {
  if (!shells.empty()) BvhBuilder(body, frames).build(shells);
}

}  // namespace clearway::detail
