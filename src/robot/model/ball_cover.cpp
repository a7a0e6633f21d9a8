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
  constexpr std::size_t directions = neighbour_steps.size() / 2;
  std::array<Vec3, 2 * directions> outermost;
  std::array<double, 2 * directions> heights;
  heights.fill(-infinity);
  // The centre only needs a sample.
  const std::size_t stride = 1 + faces.corners.size() / 4000;
  for (std::size_t i = 0; i < faces.corners.size(); i += stride) {
    for (std::size_t k = 0; k < heights.size(); ++k) {
      const double height = dot(faces.corners[i], neighbour_steps[k]);
      if (height <= heights[k]) continue;
      heights[k] = height;
      outermost[k] = faces.corners[i];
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
    double square = 0;
    for (const Vec3& corner : slice<Vec3>(faces.corners, range))
      square = greater(square, squared_norm(corner - ball.centre));
    ball.radius = greater(ball.radius, std::sqrt(square) + rounding);
  }
  return ball;
}

/// A column, with the best way to halve it.
struct BallColumn {
  BallColumn(const Faces& faces, const Ball& own, int thinnest) : ball(own) {
    const Aabb extent = bounding_box(faces.corners);
    for (const int axis : {(thinnest + 1) % 3, (thinnest + 2) % 3}) {
      std::array<Faces, 2> parts = split_faces(faces, axis, extent.centre()[axis]);
      if (parts[0].faces.empty() || parts[1].faces.empty()) continue;
      const std::array balls{ball_around(parts[0]), ball_around(parts[1])};
      const double shrinking = ball.radius - (balls[0].radius + balls[1].radius) / 2;
      if (shrinking <= gain) continue;
      gain = shrinking;
      halves = std::move(parts);
      half_balls = balls;
    }
  }

  Ball ball;
  double gain = 0;  ///< The balls of its halves are this much smaller on average.
  std::array<Faces, 2> halves;
  std::array<Ball, 2> half_balls;
};

/// The link's own axes, unless a box along the principal ones is smaller.
OrientedBox box_around(const Faces& faces) {
  const double rounding = std::ranges::max(faces.faces, {}, &Faces::Face::rounding).rounding;
  const auto along = [&](const Frame& frame) {
    return box_from(frame, extent(faces.corners, frame).grown(rounding));
  };
  return std::ranges::min({along(world_frame()), along(principal_axes(faces.corners))}, {},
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

BallCover cover_with_balls(Faces faces) {
  BallCover cover{box_around(faces), {}, {}};
  const Rotation axes{cover.box.axes};
  for (Vec3& corner : faces.corners) corner = axes.undo(corner);
  const int thinnest = largest_axis(-cover.box.half);
  const Ball whole = ball_around(faces);
  cover.bound = {axes(whole.centre), whole.radius};

  Vector<BallColumn> columns;
  columns.emplace_back(faces, whole, thinnest);
  while (columns.size() < block_width) {
    const auto best = std::ranges::max_element(columns, {}, &BallColumn::gain);
    if (best->gain == 0) break;
    const BallColumn column = std::move(*best);
    *best = BallColumn(column.halves[0], column.half_balls[0], thinnest);
    columns.emplace_back(column.halves[1], column.half_balls[1], thinnest);
  }
  for (const BallColumn& column : columns)
    cover.balls.push_back({axes(column.ball.centre), column.ball.radius});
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
