// The link is cut into columns along its thinnest axis, and each column's faces get a ball. A point
// inside the link lies between two faces of its column, and so within that ball too.
#include "robot/model/ball_cover.hpp"

#include <algorithm>

#include "body/box_fit.hpp"
#include "body/support_point.hpp"
#include "collision/containment.hpp"
#include "collision/inner_balls.hpp"
#include "math/hull.hpp"
#include "math/neighbours.hpp"
#include "math/simplex.hpp"

namespace clearway::detail {
namespace {

/// Its centre is near that of the least ball, by the steps of Badoiu and Clarkson toward the
/// farthest of a few outermost corners. Its radius is measured on all.
Ball ball_around(const Faces& faces) {
  // The first half of the steps has one of each two opposite ones.
  constexpr std::size_t directions = neighbour_steps.size() / 2;
  std::array<Vec3, 2 * directions> outermost;
  std::array<double, 2 * directions> heights;
  heights.fill(-infinity);
  const auto take = [&](std::size_t k, double height, Vec3 corner) {
    if (height <= heights[k]) return;
    heights[k] = height;
    outermost[k] = corner;
  };
  // The centre only needs a sample.
  const std::size_t stride = 1 + faces.corners.size() / 1000;
  for (std::size_t i = 0; i < faces.corners.size(); i += stride) {
    for (std::size_t k = 0; k < directions; ++k) {
      const double height = dot(faces.corners[i], neighbour_steps[k]);
      take(k, height, faces.corners[i]);
      take(directions + k, -height, faces.corners[i]);
    }
  }
  constexpr int steps = 60;
  Ball ball{bounding_box(outermost).centre()};
  for (int step = 4; step < steps; ++step) {
    const Vec3 farthest =
        std::ranges::max(outermost, {}, [&](Vec3 p) { return squared_norm(p - ball.centre); });
    ball.centre = lerp(ball.centre, farthest, 1.0 / step);
  }
  for (const auto& [range, rounding] : faces.faces) {
    for (const Vec3& corner : slice<Vec3>(faces.corners, range)) {
      const double square = squared_norm(corner - ball.centre);
      const double room = greater(ball.radius - rounding, 0.0);
      if (square >= room * room) ball.radius = greater(ball.radius, std::sqrt(square) + rounding);
    }
  }
  return ball;
}

struct BallColumn {
  BallColumn(Faces given, int thinnest) : faces(std::move(given)), ball(ball_around(faces)) {
    extent = bounding_box(faces.corners);
    width = std::hypot(extent.size()[(thinnest + 1) % 3], extent.size()[(thinnest + 2) % 3]);
  }

  Faces faces;
  Ball ball;
  Aabb extent;
  double width;  ///< This is the diagonal of its cross-section.
};

/// Cuts along whichever axis gives the smaller balls. The column has a width.
Vector<BallColumn> halves_of(const BallColumn& column, int thinnest) {
  Vector<BallColumn> best;
  double least = infinity;
  for (const int axis : {(thinnest + 1) % 3, (thinnest + 2) % 3}) {
    // A cut across a thin side cannot gain much.
    if (column.extent.size()[axis] < column.width / 5) continue;
    Vector<BallColumn> halves;
    double cost = 0;
    for (Faces& half : split_faces(column.faces, axis, column.extent.centre()[axis])) {
      halves.emplace_back(std::move(half), thinnest);
      // The width only decides between cuts whose balls are alike.
      cost = greater(cost, halves.back().ball.radius + halves.back().width / 50);
    }
    if (cost >= least) continue;
    least = cost;
    best = std::move(halves);
  }
  return best;
}

/// The link's own axes, unless a box along the principal ones is smaller.
OrientedBox box_around(const Faces& faces) {
  const double rounding = faces.largest_rounding();
  const auto along = [&](const Frame& frame) {
    return box_from(frame, extent(faces.corners, frame).grown(rounding));
  };
  return std::ranges::min(along(world_frame()), along(principal_axes(faces.corners)), {},
                          [](const OrientedBox& box) { return dot(box.half, splat(1)); });
}

/// Raises each depth to that within one convex piece.
void deepen(const PiecesView& body, const Piece& piece, View<Vec3> points, Vector<double>& depths) {
  const View<Vec3> p = slice(body.vertices, piece.vertices);
  const auto take = [&](const auto& depth_of) {
    for (Index i = 0; i < points.size(); ++i) depths[i] = greater(depths[i], depth_of(points[i]));
  };
  if (piece.kind == PieceKind::cylinder) {
    take([&](Vec3 point) {
      const Vec3 arm = point - lerp(p[0], p[1], 0.5);
      return lesser(piece.disc_radius - norm_across(arm, p[2]),
                    norm(p[1] - p[0]) / 2 - std::fabs(dot(arm, p[2])));
    });
  } else if (piece.kind != PieceKind::polytope) {
    return;
  } else if (p.size() <= 2) {
    take([&](Vec3 point) {
      const std::array arms{p[0] - point, p.back() - point};
      return piece.rounding - norm(nearest_on_edge(arms.data(), 0, 1).point);
    });
  } else if (const std::optional<Hull> hull = convex_hull(p)) {
    take([&](Vec3 point) {
      double depth = infinity;
      for (const HullFace& face : hull->faces)
        depth = lesser(depth, face.offset - dot(face.normal, point));
      return depth - hull->overhang;
    });
  }
}

}  // namespace

BallCover cover_with_balls(Faces faces, Vector<Faces>& columns) {
  BallCover cover{box_around(faces), {}, {}};
  const Rotation axes{cover.box.axes};
  for (Vec3& corner : faces.corners) corner = axes.undo(corner);
  const int thinnest = largest_axis(-cover.box.half);
  Vector<BallColumn> cuts;
  cuts.emplace_back(std::move(faces), thinnest);
  cover.bound = {axes(cuts[0].ball.centre), cuts[0].ball.radius};
  while (cuts.size() < block_width) {
    const auto widest = std::ranges::max_element(cuts, {}, &BallColumn::width);
    if (widest->width <= cover.bound.radius / 100) break;
    Vector<BallColumn> halves = halves_of(*widest, thinnest);
    *widest = std::move(halves[0]);
    cuts.push_back(std::move(halves[1]));
  }
  for (BallColumn& column : cuts) {
    cover.balls.push_back({axes(column.ball.centre), column.ball.radius});
    for (Vec3& corner : column.faces.corners) corner = axes(corner);
    columns.push_back(std::move(column.faces));
  }
  return cover;
}

Vector<double> depths_in(const BodyView& body, View<Vec3> points) {
  Vector<double> depths(points.size(), -infinity);
  for (const BvhNode& node : body.nodes) {
    if (node.is_leaf()) deepen(body, body.pieces[node.piece], points, depths);
  }
  for (const Solid& solid : body.solids) {
    for (Index i = 0; i < points.size(); ++i) {
      if (holds(body, solid, points[i]))
        depths[i] = greater(depths[i], distance_to_surface(body, solid, points[i]));
    }
  }
  return depths;
}

}  // namespace clearway::detail
