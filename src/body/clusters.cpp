#include "body/clusters.hpp"

namespace clearway::detail {

BvhNode& add_cluster(Body& body, View<ClusterMember> members, PieceKind kind, double rounding,
                     const OrientedBox& box) {
  CLEARWAY_ASSERT(members.size() >= 2 && members.size() <= block_width);
  const Index first_vertex = size_of(body.cluster_vertices);
  ClusterBlock& block = body.cluster_blocks.emplace_back();
  for (Index lane = 0; lane < members.size(); ++lane) {
    block.set_box(lane, members[lane].box);
    block.nodes[lane] = append(body.cluster_vertices, members[lane].vertices).end() - first_vertex;
  }
  body.clusters.push_back({Vec3{}, rounding, first_vertex, kind});
  return body.nodes.emplace_back(
      BvhNode{.box = box,
              .piece_count = size_of(members),
              .lanes = static_cast<std::uint16_t>((1U << members.size()) - 1),
              .block = size_of(body.cluster_blocks) - 1,
              .cluster = size_of(body.clusters) - 1});
}

}  // namespace clearway::detail
