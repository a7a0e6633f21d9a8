// FCL, set up in each of the ways that can be its fastest.
#pragma once

#include <functional>

#include "members.hpp"
#include "peer.hpp"
#include "robot_peers.hpp"

namespace clearway::bench {

/// Two OBBRSS trees.
std::unique_ptr<Peer> make_mesh_peer(const SceneMeshes& meshes);

/// The distance between the same two trees.
std::function<double(const Eigen::Vector3d&)> make_mesh_distance(const SceneMeshes& meshes);

/// The mesh peer, then convex shapes behind a box cull with each of FCL's solvers.
std::vector<std::unique_ptr<Peer>> make_fcl_peers(const Scene& scene);

/// Each of those solvers, for robots.
std::vector<NarrowPhase> fcl_narrow_phases();

/// Conservative advancement of a translation, with each solver.
std::vector<std::unique_ptr<Sweeper>> make_fcl_sweepers(const Scene& scene);

/// An octomap with lazy updates, as FCL's geometry.
std::shared_ptr<void> build_octree(const std::vector<Eigen::Vector3d>& points, double voxel_edge);

/// The scene's gripper against such an octree, as one mesh and as convex shapes with each solver.
std::vector<std::unique_ptr<Peer>> make_octree_peers(const Scene& scene,
                                                     const std::vector<Eigen::Vector3d>& points,
                                                     double voxel_edge);

}  // namespace clearway::bench
