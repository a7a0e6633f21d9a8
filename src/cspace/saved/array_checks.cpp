#include "cspace/saved/array_checks.hpp"

#include <algorithm>

#include "clearway/error.hpp"

namespace clearway::detail {
namespace {

void require(bool holds, const char* what) {
  if (!holds) throw Error(std::string("its ") + what + " do not fit together");
}

bool is_within(Range inner, Range outer) {
  return inner.first >= outer.first &&
         std::uint64_t{inner.first} + inner.count <= std::uint64_t{outer.first} + outer.count;
}

bool is_within(Index index, Range outer) { return is_within(Range{index, 1}, outer); }

/// It reads the byte, since any other value may not be read as a bool.
bool is_flag(const bool& flag) { return *reinterpret_cast<const unsigned char*>(&flag) <= 1; }

template <class Array>
Range whole_of(const Array& array) {
  return {0, size_of(array)};
}

/// The stretches `spans` of a body, which may point nowhere else.
struct BodyCheck {
  BodyView body;
  BodySpans spans;
  Index part_count;

  void run() const {
    for (const Piece& piece : slice(body.pieces, spans.pieces)) check(piece);
    for (Index i = spans.nodes.first; i < spans.nodes.end(); ++i) check_node(i);
    require(
        spans.nodes.count == 0 || body.nodes[spans.nodes.first].subtree_size() == spans.nodes.count,
        "nodes");
    for (const Enclosure& enclosure : slice(body.enclosures, spans.enclosures)) check(enclosure);
    for (const Solid& solid : slice(body.solids, spans.solids))
      require(solid.enclosures.count > 0 && is_within(solid.enclosures, spans.enclosures) &&
                  solid.part < part_count,
              "solids");
    for (const Anchor& anchor : slice(body.anchors, spans.anchors))
      require(is_within(anchor.node, spans.nodes) && anchor.part < part_count &&
                  body.nodes[anchor.node].part == anchor.part,
              "anchors");
    check_tree(slice(body.solid_tree, spans.solid_tree), spans.solids);
    check_tree(slice(body.anchor_tree, spans.anchor_tree), spans.anchors);
  }

  void check(const Piece& piece) const {
    const bool has_disc = piece.kind == PieceKind::cylinder || piece.kind == PieceKind::cone;
    require(piece.kind <= PieceKind::ellipsoid && piece.vertices.count > 0 &&
                is_within(piece.vertices, spans.vertices) &&
                (has_disc                             ? piece.vertices.count == 3
                 : piece.kind == PieceKind::ellipsoid ? piece.vertices.count == 4
                                                      : piece.disc_radius == 0),
            "pieces");
    const Range bins{piece.first_bin, piece.bin_count()};
    require(piece.bins_per_side <= 1024 && is_within(bins, spans.support_bins), "support tables");
    for (const Range bin : slice(body.support_bins, bins)) {
      require(is_within(bin, spans.support_lists), "support tables");
      for (const Index vertex : slice(body.support_lists, bin))
        require(vertex < piece.vertices.count, "support tables");
    }
  }

  void check(const Enclosure& enclosure) const {
    require(enclosure.tree.count > 0 && is_within(enclosure.tree, spans.triangle_trees) &&
                is_within(enclosure.first_triangle, spans.triangles) &&
                is_within(enclosure.first_vertex, spans.triangle_vertices),
            "solids");
    const View<BoxNode> tree = slice(body.triangle_trees, enclosure.tree);
    const Range triangles{0, spans.triangles.end() - enclosure.first_triangle};
    check_tree(tree, triangles);
    for (const BoxNode& node : tree) {
      if (node.item == no_index) continue;
      require(is_within({node.item, enclosure.leaf_size}, triangles), "solids");
      for (Index i = 0; i < enclosure.leaf_size; ++i)
        require(std::ranges::max(body.triangles[enclosure.first_triangle + node.item + i]) <
                    spans.triangle_vertices.end() - enclosure.first_vertex,
                "solids");
    }
  }

  void check_cluster(const BvhNode& node) const {
    require(is_within(node.cluster, spans.clusters) &&
                is_within(node.block, spans.cluster_blocks) && node.is_terminal() &&
                !node.is_leaf() && node.part < part_count && node.piece_count >= 2 &&
                node.piece_count <= block_width && node.lanes == (1U << node.piece_count) - 1,
            "clusters");
    const ClusterBlock& block = body.cluster_blocks[node.block];
    const bool has_cones = body.clusters[node.cluster].kind == PieceKind::cone;
    for (Index lane = 0, end = 0; lane < node.piece_count; end = block.nodes[lane++])
      require(has_cones ? block.nodes[lane] == end + cone_member_size : block.nodes[lane] > end,
              "clusters");
    require(is_within(block.vertices_of(node, body.clusters[node.cluster]), spans.cluster_vertices),
            "clusters");
  }

  void check_node(Index i) const {
    const BvhNode& node = body.nodes[i];
    require(node.fill <= Fill::wholly && is_flag(node.in_cloud), "nodes");
    require(
        !node.has_inner_bound() || (is_within(node.inner, spans.pieces) && node.part < part_count),
        "nodes");
    require(node.terminal_count > 0 && node.terminal_count <= spans.nodes.count &&
                is_within({i, node.subtree_size()}, spans.nodes),
            "nodes");
    require(!node.in_cloud || node.has_inner_bound(), "nodes");
    if (node.is_cluster()) {
      check_cluster(node);
    } else if (node.is_leaf()) {
      require(node.piece == node.inner && node.terminal_count == 1, "nodes");
    } else {
      require(node.terminal_count > 1 &&
                  node.second_child == i + 1 + body.nodes[i + 1].subtree_size() &&
                  is_within(node.second_child, spans.nodes) &&
                  node.terminal_count == body.nodes[i + 1].terminal_count +
                                             body.nodes[node.second_child].terminal_count,
              "nodes");
    }
  }

  static void check_tree(View<BoxNode> tree, Range items) {
    for (const BoxNode& node : tree)
      require(node.subtree_size > 0 && node.subtree_size <= tree.size() &&
                  (node.item == no_index || is_within(node.item, items)),
              "box trees");
  }
};

void check_assembly(const Assembly& assembly, std::size_t part_count) {
  const BodyView body = assembly.view();
  const BodySpans whole = spans_of(body);
  require(assembly.parts.size() == part_count && body.images.empty(), "parts");
  BodyCheck{body, whole, size_of(assembly.parts)}.run();
  require(body.nodes.size() < most_nodes && depth_of(body.nodes) <= bvh_depth_limit, "nodes");
  std::uint64_t terminals = 0;
  for (Index part = 0; part < part_count; ++part) {
    const BodySpans& spans = assembly.parts[part].spans;
    BodySpans::zip([](Range inner, Range outer) { require(is_within(inner, outer), "parts"); },
                   spans, whole);
    require(spans.solid_tree.count == 0 && spans.anchor_tree.count == 0, "parts");
    BodyCheck{body, spans, size_of(assembly.parts)}.run();
    for (const BvhNode& node : slice(body.nodes, spans.nodes)) require(node.part == part, "parts");
    terminals += (spans.nodes.count + 1) / 2;
  }
  require(terminals == (body.nodes.size() + 1) / 2, "parts");
}

void check_frontier(const Frontier& frontier, const Body& body, Index part_count,
                    bool is_reflected) {
  BodyView hulls;
  static_cast<PiecesView&>(hulls) = view_of(frontier.hulls);
  BodyCheck{hulls, spans_of(hulls), part_count}.run();
  require(std::ranges::is_sorted(frontier.summands, {}, &Summand::node), "summands");
  for (const Summand& summand : frontier.summands) {
    require(is_flag(summand.is_image) && !summand.is_image && is_flag(summand.is_reflected) &&
                summand.is_reflected == is_reflected,
            "summands");
    require(summand.node < body.nodes.size() && summand.piece < hulls.pieces.size() &&
                summand.vertices.count > 0 &&
                is_within(summand.vertices, whole_of(frontier.vertices)) &&
                is_within(summand.faces, whole_of(frontier.faces)) &&
                is_within(summand.edges, whole_of(frontier.edges)),
            "summands");
  }
}

void check_cells(const SpaceData& data) {
  const auto& [cells, planes, boxes, occupancies] = data.arrays;
  const auto& [gripper, obstacles, allowed] = data.bodies;
  for (const Cell& cell : cells) {
    require(cell.nodes.moving < gripper.body->nodes.size() &&
                cell.nodes.fixed < obstacles.body->nodes.size() &&
                is_within(cell.blocks, whole_of(planes)) &&
                (!cell.has_inner_bound() || (cell.obstacle < obstacles.parts.size() &&
                                             cell.gripper_part < gripper.parts.size())),
            "cells");
  }
  const BoxLevels& levels = data.layout.levels;
  require(boxes.size() == levels.first_block[levels.count], "boxes");
  for (Index level = 0, used = size_of(cells); level < levels.count; ++level) {
    const BoxBlock& last = boxes[levels.first_block[level + 1] - 1];
    for (Index lane = (used - 1) % block_width + 1; lane < block_width; ++lane) {
      for (int axis = 0; axis < 3; ++axis)
        require(last.min[axis][lane] == far_away && last.max[axis][lane] == -far_away, "boxes");
    }
    used = divide_up(used, block_width);
  }
  require(occupancies.size() <= most_grid_words &&
              occupancies.size() ==
                  std::size_t{data.layout.grid.row_count()} * data.layout.grid.words_per_row,
          "voxels");
}

}  // namespace

void check_arrays(const SpaceData& data, const Source& source) {
  check_assembly(data.bodies.gripper, source.gripper.size());
  check_assembly(data.bodies.obstacles, source.obstacles.size());
  require(!data.bodies.gripper.body->nodes.empty(), "parts");
  check_frontier(data.gripper_frontier, *data.bodies.gripper.body, size_of(source.gripper), true);
  check_frontier(data.obstacle_frontier, *data.bodies.obstacles.body, size_of(source.obstacles),
                 false);
  check_cells(data);
}

}  // namespace clearway::detail
