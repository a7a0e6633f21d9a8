// Strands follow the edges of a coarse hull, since an obstacle that enters the hull mostly crosses
// one of those. An edge across an opening has no way near it, and gets no strand.
#include "cspace/build/strand_builder.hpp"

#include <algorithm>
#include <optional>
#include <queue>
#include <tuple>

#include "cspace/build/shape_placement.hpp"
#include "math/hull.hpp"

namespace clearway::detail {
namespace {

/// The trees are as quick for fewer pieces.
constexpr Index least_strand_pieces = 8;
constexpr int strand_hull_vertices = 32;
/// The error of that hull, as a share of the node's size.
constexpr double strand_hull_share = 0.01;
constexpr Index most_strand_blocks = 4;
/// Of a strand's length.
constexpr double most_stray_share = 0.15;
/// Of the gripper's radius. It is over 100 roundings of a float.
constexpr double strand_rounding_share = 1e-5;

/// The vertices of a node's pieces. A piece is convex, so it links any two of its vertices.
class SurfaceGraph {
 public:
  SurfaceGraph(const BodyView& body, Index node) {
    Vector<std::pair<Vec3, Index>> corners;
    for_each_piece(body, node, [&](const BodyView& own, const Piece& piece) {
      if (piece.disc_radius > 0) return;
      for (const Vec3& vertex : slice(own.vertices, piece.vertices))
        corners.emplace_back(vertex, size_of(vertices_of_));
      vertices_of_.emplace_back();
    });
    std::ranges::sort(corners, {}, [](const auto& corner) {
      return std::tuple(corner.first.x, corner.first.y, corner.first.z, corner.second);
    });
    for (const auto& [point, piece] : corners) {
      if (points_.empty() || !(points_.back() == point)) {
        points_.push_back(point);
        pieces_at_.push_back({size_of(pieces_), 0});
      }
      ++pieces_at_.back().count;
      pieces_.push_back(piece);
      vertices_of_[piece].push_back(size_of(points_) - 1);
    }
  }

  View<Vec3> points() const { return points_; }

  /// The least distance from the line through two vertices within which a way links them. It floods
  /// from the first, nearest to the line first.
  std::optional<double> stray_between(Index from, Index to, double limit) const {
    const Vec3 direction = normalized(points_[to] - points_[from]);
    using Entry = std::pair<double, Index>;
    std::priority_queue<Entry, Vector<Entry>, std::greater<>> front;
    front.emplace(0, from);
    Vector<bool> is_reached(points_.size());
    double stray = 0;
    while (!front.empty()) {
      const auto [distance, vertex] = front.top();
      front.pop();
      stray = greater(stray, distance);
      for (const Index piece : slice<Index>(pieces_, pieces_at_[vertex])) {
        for (const Index next : vertices_of_[piece]) {
          if (next == to) return stray;
          if (is_reached[next]) continue;
          is_reached[next] = true;
          const double aside = norm_across(points_[next] - points_[from], direction);
          if (aside <= limit) front.emplace(aside, next);
        }
      }
    }
    return std::nullopt;
  }

 private:
  Vector<Vec3> points_;
  Vector<Range> pieces_at_;  ///< By vertex, into `pieces_`.
  Vector<Index> pieces_;
  Vector<Vector<Index>> vertices_of_;  ///< By piece.
};

struct Strand {
  Vec3 from;
  Vec3 to;
  double stray;
};

/// The longest come first.
Vector<Strand> strands_of(const BodyView& body, Index node) {
  const SurfaceGraph graph(body, node);
  const View<Vec3> points = graph.points();
  const std::optional<Hull> hull =
      coarse_hull(points, strand_hull_share * body.nodes[node].size(), strand_hull_vertices);
  if (!hull) return {};
  Vector<Strand> strands;
  for (Index f = 0; f < hull->faces.size(); ++f) {
    const HullFace& face = hull->faces[f];
    for (int i = 0; i < 3; ++i) {
      if (face.neighbours[i] < f) continue;
      const Index from = face.corners[(i + 1) % 3];
      const Index to = face.corners[(i + 2) % 3];
      if (const std::optional<double> stray =
              graph.stray_between(from, to, most_stray_share * norm(points[to] - points[from])))
        strands.push_back({points[from], points[to], *stray});
    }
  }
  std::ranges::stable_sort(strands, {}, [](const Strand& s) { return -norm(s.to - s.from); });
  strands.resize(lesser<std::size_t>(strands.size(), most_strand_blocks * block_width));
  return strands;
}

/// Each block takes every n-th strand, and so gets long ones and short ones.
Range add_blocks(View<Strand> strands, double rounding, Vector<StrandBlock>& blocks) {
  const Range range{size_of(blocks), divide_up(size_of(strands), block_width)};
  for (Index number = 0; number < range.count; ++number) {
    StrandBlock& block = blocks.emplace_back();
    for (Index lane = 0; lane < block_width; ++lane) {
      const Strand& strand = strands[(lane * range.count + number) % strands.size()];
      for (int axis = 0; axis < 3; ++axis) {
        block.from[axis][lane] = static_cast<float>(-strand.from[axis]);
        block.step[axis][lane] = static_cast<float>(strand.from[axis] - strand.to[axis]);
      }
      block.stray[lane] = static_cast<float>(strand.stray + rounding);
    }
  }
  return range;
}

/// The polytope of a box may stick out of its piece by `error`.
StrandTarget target_of(View<CoreFace> faces, double error, Vector<Plane>& sides) {
  StrandTarget target{faces[0].normal, {-far_away, faces[0].core_height - error}};
  target.sides.first = size_of(sides);
  for (const CoreFace& face : faces.subspan(1)) {
    if (squared_norm(face.normal + target.normal) < 1e-24) {
      target.slab.begin = error - face.core_height;
    } else {
      sides.push_back({face.normal, face.core_height - error});
    }
  }
  target.sides.count = size_of(sides) - target.sides.first;
  return target;
}

}  // namespace

Strands build_strands(const BodyPair& bodies, const FrontierView& gripper,
                      const FrontierView& obstacles) {
  const OrientedBox& box = bodies.gripper.nodes[0].box;
  const double rounding = strand_rounding_share * (norm(box.centre) + norm(box.half));
  Strands strands;
  for (const Summand& summand : gripper.summands) {
    const TreeNode& node = bodies.gripper.nodes[summand.node];
    // Of several parts, some may be allowed to touch an obstacle.
    const bool has_strands = !summand.has_core && !node.in_cloud && node.part != no_index &&
                             node.piece_count >= least_strand_pieces;
    strands.of_summand.push_back(
        has_strands ? add_blocks(strands_of(bodies.gripper, summand.node), rounding, strands.blocks)
                    : Range{});
  }
  if (strands.blocks.empty()) return {};
  for (const Summand& summand : obstacles.summands) {
    const bool is_target = summand.has_core && !bodies.obstacles.nodes[summand.node].in_cloud;
    strands.targets.push_back(is_target ? target_of(slice(obstacles.faces, summand.faces),
                                                    ShapePlacement::error, strands.sides)
                                        : StrandTarget{});
  }
  return strands;
}

}  // namespace clearway::detail
