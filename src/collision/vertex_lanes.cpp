#include "collision/vertex_lanes.hpp"

namespace clearway::detail {

VertexLanes::VertexLanes(const BodyView& body, Index piece) : piece_(piece) {
  const Piece& own = body.pieces[piece];
  const bool is_round = own.disc_radius > 0;
  const View<Vec3> points = spine_of(body, own);
  for (const Vec3& point : points) centre_ = centre_ + (point - points[0]);
  centre_ = points[0] + centre_ * (1.0 / size_of(points));
  if (is_round || points.size() > most_vertices) return;

  first_vertex_ = own.vertices.first;
  last_vertex_ = own.vertices.count - 1;
  blocks_.resize(divide_up(own.vertices.count, block_width));
  for (Index i = 0; i < blocks_.size() * block_width; ++i) {
    const Vec3 point = points[lesser(i, last_vertex_)] - centre_;
    radius_ = greater(radius_, static_cast<float>(norm(point) * float_round_up));
    for (int axis = 0; axis < 3; ++axis)
      blocks_[i / block_width].lanes[axis][i % block_width] = static_cast<float>(point[axis]);
  }
}

}  // namespace clearway::detail
