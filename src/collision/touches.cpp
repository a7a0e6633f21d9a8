#include "collision/touches.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "collision/cpu_bvh.hpp"
#include "collision/overlaps.hpp"
#include "collision/queries.hpp"
#include "math/tolerances.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

void keep_shallowest_normals(Touch& touch, const BodyPair& bodies, const Transform<>& pose) {
  constexpr std::size_t most_normals = 8;
  std::multimap<double, Vec3> by_depth;
  for (const Vec3& normal : std::exchange(touch.normals, {})) {
    check_interruption();
    by_depth.emplace(-deepest_of(touch, bodies, pose, normal).first, normal);
  }
  for (const auto& entry : by_depth) {
    const auto is_alike = [&](Vec3 kept) { return dot(kept, entry.second) > 0.99; };
    if (touch.normals.size() < most_normals && std::ranges::none_of(touch.normals, is_alike))
      touch.normals.push_back(entry.second);
  }
}

/// Whether the moving body is in contact with this one part. Each other that is found is left out
/// of the next query.
bool meets_part(BodyPair bodies, const Transform<>& pose, Threshold threshold, Index obstacle) {
  for (Vector<PartPair> allowed(bodies.allowed.begin(), bodies.allowed.end());;) {
    bodies.allowed = allowed;
    const Hit hit = collide(CpuBvh{}, bodies, pose, threshold, Want::first_contact);
    if (!hit.blocked() || hit.fixed_part == obstacle) return hit.blocked();
    const PartPair pair = part_pair(hit.moving_part, hit.fixed_part);
    allowed.insert(std::ranges::upper_bound(allowed, pair), pair);
  }
}

}  // namespace

Vector<Vec3> normals_of(const NodeSum& sum, const Transform<>& pose, double slack) {
  Vector<Vec3> normals = likely_normals(sum, Vec3{}, pose.rotation);
  const Vec3 parting = sum.separation(pose.translation, pose.rotation, slack / 8).normal;
  if (norm(parting) > 0) normals.push_back(parting);
  return normals;
}

Vector<Touch> touches_at(const BodyPair& bodies, const Transform<>& pose, double reach,
                         double tolerance) {
  constexpr std::size_t most_pairs = 16;
  const double slack = share::contact * tolerance;
  std::map<Index, Touch> found;
  const auto add = [&](NodePair pair, double /*t*/) {
    const NodeSum sum(bodies, pair);
    Touch& touch = found.try_emplace(sum.fixed_part(), Touch{sum.fixed_part()}).first->second;
    const Vector<Vec3> normals = normals_of(sum, pose, slack);
    double widest = -infinity;
    for (const Vec3& normal : normals) widest = greater(widest, gap_along(sum, pose, normal));
    touch.floor = lesser(touch.floor, widest - tolerance / 2);
    if (touch.pairs.size() < most_pairs) append(touch.normals, normals);
    touch.pairs.push_back(pair);
    return true;
  };
  for_each_touched_pair(bodies, resting_at(pose, {reach + slack, slack}), add);
  Vector<Touch> touches;
  for (auto& [obstacle, touch] : found) {
    keep_shallowest_normals(touch, bodies, pose);
    touches.push_back(std::move(touch));
  }
  return touches;
}

std::pair<double, Vec3> deepest_of(const Touch& touch, const BodyPair& bodies,
                                   const Transform<>& pose, Vec3 normal) {
  const auto gap = [&](NodePair pair) { return gap_along(NodeSum(bodies, pair), pose, normal); };
  const NodePair pair = std::ranges::min(touch.pairs, {}, gap);
  const BvhItem piece(bodies.moving, pair.moving);
  return {gap(pair),
          pose(piece.support_point(pose.rotation.undo(-normal))) - normal * piece.rounding()};
}

// The pieces of a fine mesh are each shallow, however deep the whole is. So the way out is tried.
bool ContactDepth::admits(const Touch& touch, const BodyPair& bodies,
                          const Transform<>& pose) const {
  if (touch.floor >= least_distance - 1.5 * tolerance) return true;
  return std::ranges::any_of(touch.normals, [&](Vec3 normal) {
    const double needed =
        least_distance + tolerance - deepest_of(touch, bodies, pose, normal).first;
    const Transform<> moved{pose.translation + normal * lesser(needed, overlap), pose.rotation};
    return !meets_part(bodies, moved, {least_distance, share::contact * tolerance}, touch.obstacle);
  });
}

}  // namespace clearway::detail
