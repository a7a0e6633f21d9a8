// FCL, set up in each of the ways that can be its fastest.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "clearway/scene.hpp"

namespace clearway::bench {

/// Like FCL itself, it knows no clearance and takes a mesh for a surface.
class Peer {
 public:
  Peer(std::string name, const Bounds& bounds)
      : name_(std::move(name)), resolution_(0.01 * (bounds.max - bounds.min).norm()) {}
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  virtual ~Peer() = default;

  const std::string& name() const { return name_; }
  virtual bool is_free(const Eigen::Vector3d& position) const = 0;

  /// As OMPL samples by default: the end, then steps of 1% of the diagonal, coarse to fine.
  bool is_free(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const;

 private:
  std::string name_;
  double resolution_;
};

/// Each body as one mesh, with 128 sides to a circle.
struct SceneMeshes {
  explicit SceneMeshes(const Scene& scene);

  Bounds bounds;
  Mesh gripper;
  Mesh obstacles;
};

/// Two OBBRSS trees.
std::unique_ptr<Peer> make_mesh_peer(const SceneMeshes& meshes);

/// The mesh peer, then convex shapes behind a box cull with each of FCL's solvers.
std::vector<std::unique_ptr<Peer>> make_fcl_peers(const Scene& scene);

/// An octomap with lazy updates, as FCL's geometry.
std::shared_ptr<void> build_octree(const std::vector<Eigen::Vector3d>& points, double voxel_edge);

/// The scene's gripper against such an octree, as one mesh and as convex shapes with each solver.
std::vector<std::unique_ptr<Peer>> make_octree_peers(const Scene& scene,
                                                     const std::vector<Eigen::Vector3d>& points,
                                                     double voxel_edge);

}  // namespace clearway::bench
