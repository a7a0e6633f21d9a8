// Where a cap closes no more than a crack: near a face, or in what is already solid.
#pragma once

#include "insides/patches.hpp"
#include "math/box_tree.hpp"

namespace clearway::detail {

/// How far a cap may be from the faces. The middle of a crack is half its width from them, and more
/// where the two sides are not level.
inline constexpr double cap_reach = 0.9 * crack_width;

/// The same for faces that have no free edge, and so are taken to be a cracked solid.
inline constexpr double wide_reach = 3 * crack_width;

class CapRoom {
 public:
  /// All caps lie in the regions. The set must outlive this. `reach` is what counts as near.
  CapRoom(const ShellSet& set, View<Triangle> faces, View<Aabb> regions, double reach);

  /// Steps, unlike seconds, give the same result on every machine.
  void allow_steps(double count) { steps_left_ = count; }
  double steps_left() const { return steps_left_; }
  bool is_spent() const { return steps_left_ < 0; }

  /// Whether each point of the cap is near a face or in a closed shell.
  bool holds(const Corners& cap);
  bool is_in_solid(Vec3 point);

 private:
  /// Triangles with a tree over those that reach into one of the regions.
  struct FaceTree {
    FaceTree(const ShellSet& set, Vector<Triangle> faces, View<Aabb> regions);

    Vector<Triangle> triangles;
    Vector<BoxNode> nodes;
  };

  /// `near_` lists, from `first` on, all faces that the cap may come near.
  bool holds_among(Corners cap, std::size_t first, int depth);
  bool holds_part(const Corners& part, std::size_t first, int depth);

  const ShellSet& set_;
  double reach_;
  FaceTree all_;
  FaceTree closed_;
  Vector<Corners> near_;
  double steps_left_ = 0;
};

}  // namespace clearway::detail
