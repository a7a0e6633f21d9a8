#include "cspace/penetration/blocked_front.hpp"

#include <algorithm>

#include "collision/inner_balls.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/simd/simd_kernels.hpp"
#include "math/neighbours.hpp"

namespace clearway::detail {

Vec3 Front::nearest() const {
  const Corners corners{corner(0), corner(1), corner(2)};
  return count == 1   ? corners[0]
         : count == 2 ? nearest_on_edge(corners.data(), 0, 1).point
                      : nearest_on_triangle(corners.data(), 0, 1, 2).point;
}

Vec3 Front::centre() const {
  Vec3 sum{};
  for (int i = 0; i < count; ++i) sum = sum + corner(i);
  return sum * (1.0 / count);
}

double Front::diameter() const {
  double widest = 0;
  for (int i = 0; i < count; ++i)
    widest = greater(widest, norm(corner(i) - corner((i + 1) % count)));
  return widest;
}

std::array<Front, 2> Front::halves() const {
  int a = 0;
  const auto width = [&](int i) { return squared_norm(rays[i] - rays[(i + 1) % count]); };
  for (int i = 1; i < count; ++i) a = width(i) > width(a) ? i : a;
  const int b = (a + 1) % count;
  const Vec3 between = rays[a] + rays[b];
  // Where the bisector meets the edge between the two corners.
  const double radius = norm(between) * radii[a] * radii[b] / greater(radii[a] + radii[b], 1e-300);
  std::array<Front, 2> parts{*this, *this};
  parts[0].rays[a] = parts[1].rays[b] = normalized(between);
  parts[0].radii[a] = parts[1].radii[b] = radius;
  return parts;
}

/// The front that is farthest from the apex, with a little credit for its far corners.
struct FrontPusher::Best {
  explicit Best(const Front& first) : front(first), score(score_of(first)) {}

  static double score_of(const Front& front) {
    return norm(front.nearest()) + 1e-3 * norm(front.centre());
  }

  void offer(const Front& other) {
    if (const double value = score_of(other); value > score) {
      front = other;
      score = value;
    }
  }

  Front front;
  double score;
};

FrontPusher::FrontPusher(const SpaceView& space, Vec3 apex)
    : space_(space),
      apex_(apex),
      horizon_(norm(absolute(apex) + space.layout.bounds.size() * 0.5) + space.layout.tolerance),
      slack_(contact_slack(space.layout) / 8),
      reach_(space.layout.clearance + contact_slack(space.layout)) {}

Front FrontPusher::pushed(const Front& front) {
  Best best(front);
  // A slanted front fits in few sets, and one that is drawn back to its nearest corner in more.
  Front level = front;
  level.radii.fill(*std::min_element(front.radii.begin(), front.radii.begin() + front.count));
  for (const Front& start : {front, level}) {
    push_past_bounds(start, best);
    push_through_cells(start, best);
    if (space_.bodies.has_solids()) push_through_solids(start, best);
    if (front.diameter() < 1.5 * level.diameter()) break;
  }
  return best.front;
}

void FrontPusher::push_past_bounds(const Front& front, Best& best) const {
  const Vec3 half = space_.layout.bounds.size() * 0.5;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const double sign = face % 2 == 0 ? 1 : -1;
    const double beyond = sign * apex_[axis] - half[axis];
    Front next = front;
    bool holds = half[axis] > 0;
    for (int i = 0; i < front.count && holds; ++i) {
      const double slope = sign * front.rays[i][axis];
      holds = beyond + slope * front.radii[i] >= 0;
      next.radii[i] =
          greater(front.radii[i], lesser(slope < 0 ? -beyond / slope : infinity, 2 * horizon_));
    }
    if (holds) best.offer(next);
  }
}

bool FrontPusher::push_through_cell(const Front& front, const NodeSum& cell, Best& best) const {
  for (int i = 0; i < front.count; ++i) {
    if (cell.first_touch({apex_ + front.corner(i), Vec3{}, reach_ + 2 * slack_, slack_}, {0, 0}) >
        0)
      return false;
  }
  Front next = front;
  for (int i = 0; i < front.count; ++i) {
    const Vec3 ray = front.rays[i];
    const double outside = cell.height(ray) - dot(ray, apex_) + reach_ + 2 * slack_;
    const double way = outside - front.radii[i];
    const double t =
        way > 0 ? cell.first_touch({apex_ + ray * outside, ray * -way, reach_, slack_}, {0, 1}) : 1;
    if (t < 1) next.radii[i] = outside - t * way;
  }
  best.offer(next);
  return true;
}

void FrontPusher::push_through_cells(const Front& front, Best& best) const {
  constexpr int enough_pushes = 3;
  const Vec3 centre = front.centre();
  const Vec3 outward = norm(centre) > 0 ? normalized(centre) : Vec3{};
  // Cells that reach well ahead come first: those that the front has just left are of no use.
  const double width = front.diameter();
  const int try_limit = width > 8 * slack_ ? 16 : 1024;
  for (const double ahead : {greater(width, 400 * slack_), greater(width / 8, 4 * slack_), 0.0}) {
    int tries = 0;
    int pushes = 0;
    for_each_touched_pair(
        space_.bodies, {apex_ + centre + outward * ahead, Vec3{}, reach_, slack_},
        [&](NodePair pair, double /*t*/) {
          pushes += push_through_cell(front, NodeSum(space_.bodies, pair), best) ? 1 : 0;
          return pushes < enough_pushes && ++tries < try_limit;
        });
    if (pushes > 0) return;
  }
}

void FrontPusher::push_through_solids(const Front& front, Best& best) {
  const BodyPair& bodies = space_.bodies;
  Containment gripper_inside;
  Containment obstacle_inside;
  for (int i = 0; i < front.count; ++i) {
    if (gripper_inside.solid == no_index)
      gripper_inside =
          moving_inside_fixed(bodies, translated(apex_ + front.corner(i)), Surfaces::may_meet);
    if (obstacle_inside.solid == no_index)
      obstacle_inside =
          fixed_inside_moving(bodies, translated(apex_ + front.corner(i)), Surfaces::may_meet);
  }
  if (gripper_inside.solid != no_index)
    push_through_solid(front, bodies.fixed, bodies.moving, gripper_inside, best);
  if (obstacle_inside.solid != no_index)
    push_through_solid(front, bodies.moving, bodies.fixed, obstacle_inside, best);
}

/// While any one point of the held shell stays inside the solid, the position is blocked: a ball.
void FrontPusher::push_through_solid(const Front& front, const BodyView& holder,
                                     const BodyView& held, Containment containment, Best& best) {
  const Solid& solid = holder.solids[containment.solid];
  const Vec3 centre = front.centre();
  const Vector<Vec3>& extremes = extremes_of(held, containment.held_item);
  // The point that trails is deepest near a surface ahead, and the one that leads near one behind.
  for (const Vec3& point :
       {farthest(extremes, front.rays[0]), farthest(extremes, -front.rays[0])}) {
    const Vec3 inside =
        &held == &space_.bodies.moving ? point + (apex_ + centre) : point - (apex_ + centre);
    if (!holds(holder, solid, inside)) continue;
    const double radius = distance_to_surface(holder, solid, inside) + reach_;
    Front next = front;
    bool fits = true;
    for (int i = 0; i < front.count && fits; ++i) {
      fits = norm(front.corner(i) - centre) <= radius;
      const double along = dot(front.rays[i], centre);
      next.radii[i] =
          along +
          std::sqrt(greater(radius * radius - squared_norm(centre - front.rays[i] * along), 0.0));
    }
    if (fits) best.offer(next);
  }
}

/// The points of a shell that lie farthest along the axes and the diagonals.
const Vector<Vec3>& FrontPusher::extremes_of(const BodyView& body, Index item) {
  Vector<Vec3>& extremes = extremes_[{&body, item}];
  if (!extremes.empty()) return extremes;
  for (const Vec3& step : neighbour_steps) {
    if (squared_norm(step) == 2) continue;
    const Vec3 direction = normalized(step);
    Vector<Vec3> points;
    for_each_piece(body, item, [&](const BodyView& own, const Piece& piece) {
      points.push_back(support_point(own, piece, direction) + direction * piece.rounding);
    });
    extremes.push_back(farthest(points, direction));
  }
  return extremes;
}

}  // namespace clearway::detail
