#include "geometry/tree_builder.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "geometry/box_tree.hpp"
#include "geometry/eigen.hpp"
#include "geometry/support.hpp"

namespace clearway::detail {
namespace {

double surface(Vec3 size) { return size.x * size.y + size.y * size.z + size.z * size.x; }

OrientedBox box_from(const Frame& frame, const Aabb& extent) {
  const Vec3 c = extent.centre();
  return {frame[0] * c.x + frame[1] * c.y + frame[2] * c.z, frame, extent.size() * 0.5};
}

class TreeBuilder {
 public:
  TreeBuilder(const BodyView& body, View<Frame> frames) : body_(body) {
    for (Index i = 0; i < body.pieces.size(); ++i) {
      leaf_boxes_.push_back(box_from(frames[i], extent(body, body.pieces[i], frames[i])));
    }
  }

  Vector<TreeNode> build(View<ShellPieces> shells) {
    Vector<Group> groups;
    for (const auto& [pieces, core] : shells) {
      Aabb spread;
      for (Index i = pieces.first; i < pieces.end(); ++i) spread.add(leaf_boxes_[i].centre);
      groups.push_back({pieces, spread.centre(), core});
    }
    nodes_.reserve(2 * body_.pieces.size());
    if (!groups.empty()) add_subtree(groups, true);
    return std::move(nodes_);
  }

 private:
  struct Group {
    Range pieces;
    Vec3 centre;
    Index core = no_index;
  };

  /// The groups are whole shells, or single pieces of one shell.
  void add_subtree(std::span<Group> groups, bool are_shells) {
    const Range pieces = groups[0].pieces;
    const Index root = size_of(nodes_);
    if (groups.size() == 1 && pieces.count == 1) {
      add_leaf(pieces.first);
      return;
    }
    if (groups.size() == 1) {
      Vector<Group> singles;
      for (Index i = pieces.first; i < pieces.end(); ++i) {
        singles.push_back({{i, 1}, leaf_boxes_[i].centre});
      }
      add_subtree(singles, false);
      nodes_[root].core = groups[0].core;
      return;
    }

    const Index first_leaf = size_of(leaves_);
    nodes_.emplace_back();
    const std::size_t half = split_at_median(groups, [](const Group& g) { return g.centre; });
    add_subtree(groups.first(half), are_shells);
    nodes_[root].second_child = size_of(nodes_);
    add_subtree(groups.subspan(half), are_shells);

    TreeNode& node = nodes_[root];
    node.leaf_count = size_of(leaves_) - first_leaf;
    node.shell_count = are_shells ? size_of(groups) : 1;
    const TreeNode& a = nodes_[root + 1];
    const TreeNode& b = nodes_[node.second_child];
    node.box = fit({first_leaf, node.leaf_count}, (a.size() > b.size() ? a : b).box.axes);
  }

  void add_leaf(Index index) {
    const Piece& piece = body_.pieces[index];
    const OrientedBox& box = leaf_boxes_[index];
    const auto is_near_piece = [&](Vec3 corner) {
      return norm(support(body_, piece, corner - box.centre + splat(1e-12)) - corner) <=
             0.02 * norm(box.half);
    };
    const bool may_be_box = piece.vertices.count >= 4 && piece.disc_radius == 0;
    nodes_.push_back(
        {.box = box,
         .piece = index,
         .core = index,
         .fills_box = may_be_box && std::ranges::all_of(corners_of(box), is_near_piece)});
    leaves_.push_back(index);
  }

  /// The principal axes of the leaves' boxes.
  Frame principal_axes(View<Index> leaves) const {
    const Vec3 origin = leaf_boxes_[leaves[0]].centre;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
    for (const Index leaf : leaves) {
      const OrientedBox& box = leaf_boxes_[leaf];
      const Eigen::Vector3d centre = to_eigen(box.centre - origin);
      sum += centre;
      moments += centre * centre.transpose();
      for (int i = 0; i < 3; ++i) {
        const Eigen::Vector3d arm = to_eigen(box.axes[i] * box.half[i]);
        moments += arm * arm.transpose() / 3;
      }
    }
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(moments - sum * sum.transpose() / size_of(leaves));
    // The closed form is not orthonormal to the last digits, and a box's axes must be.
    const Vec3 u = normalized(from_eigen(solver.eigenvectors().col(2)));
    const Vec3 v = cross(from_eigen(solver.eigenvectors().col(0)), u);
    if (!(norm(v) > 0.5)) return world_frame();
    return {u, normalized(v), cross(u, normalized(v))};
  }

  OrientedBox fit(Range range, const Frame& inherited) const {
    const View<Index> leaves = slice<Index>(leaves_, range);
    OrientedBox best{};
    double least = infinity;
    for (const Frame& frame : {world_frame(), inherited, principal_axes(leaves)}) {
      Aabb box;
      for (const Index leaf : leaves) box.add(extent(body_, body_.pieces[leaf], frame));
      if (surface(box.size()) < least) {
        least = surface(box.size());
        best = box_from(frame, box);
      }
    }
    return best;
  }

  const BodyView& body_;
  Vector<OrientedBox> leaf_boxes_;  ///< By piece.
  Vector<Index> leaves_;            ///< Pieces in the order of their nodes.
  Vector<TreeNode> nodes_;
};

}  // namespace

Vector<TreeNode> build_tree(const BodyView& body, View<ShellPieces> shells, View<Frame> frames) {
  return TreeBuilder(body, frames).build(shells);
}

}  // namespace clearway::detail
