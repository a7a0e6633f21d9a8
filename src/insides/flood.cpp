#include "insides/flood.hpp"

#include "insides/cap_room.hpp"
#include "insides/partition.hpp"
#include "math/simplex.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

bool lies_on(const Corners& face, View<Vec3> polygon) {
  return std::ranges::all_of(
      polygon, [&](Vec3 corner) { return distance_to_triangle(corner, face) < 1e-9; });
}

class Flood {
 public:
  Flood(Vector<Corners> faces, double& budget)
      : faces_(std::move(faces)),
        partition_(faces_, budget),
        portals_(partition_.portals()),
        portals_of_(partition_.nodes().size()) {
    for (Index i = 0; i < portals_.size(); ++i) {
      for (const Index leaf : {portals_[i].back, portals_[i].front}) portals_of_[leaf].push_back(i);
    }
  }

  /// Returns whether it leaves an inside. It passes only where the room does not hold a cap.
  bool run(CapRoom& room) {
    spread(room);
    for (Index i = 0; i < is_dry_.size(); ++i) {
      check_interruption(i);
      if (is_dry_[i] && has_open_space(i, room)) return true;
    }
    return false;
  }

  void add_inside(ShellSet& set, Vector<Triangle>& caps) const {
    set.shells.push_back(partition_.shell_around(is_dry_, set.vertices));
    for (const auto& [back, front, polygon, face] : portals_) {
      if (is_dry_[back] == is_dry_[front] || (face != no_index && lies_on(faces_[face], polygon)))
        continue;
      const Range ring = append(set.vertices, polygon);
      for (Index i = ring.first + 2; i < ring.end(); ++i) caps.push_back({ring.first, i - 1, i});
    }
  }

 private:
  void spread(CapRoom& room) {
    is_dry_.assign(partition_.nodes().size(), true);
    const Vector<Partition::Node>& nodes = partition_.nodes();
    Vector<Index> pending;
    const auto may_enter = [&](Index leaf) { return is_dry_[leaf] && !nodes[leaf].is_unfinished; };
    const auto enter = [&](Index leaf) {
      is_dry_[leaf] = false;
      pending.push_back(leaf);
    };
    for (Index i = 0; i < nodes.size(); ++i) {
      if (nodes[i].back == no_index && nodes[i].is_outermost && may_enter(i)) enter(i);
    }
    for (std::size_t next = 0; next < pending.size(); ++next) {
      check_interruption(next);
      const Index leaf = pending[next];
      for (const Index i : portals_of_[leaf]) {
        const Index other = portals_[i].back + portals_[i].front - leaf;
        if (may_enter(other) && is_open(portals_[i].polygon, room)) enter(other);
      }
    }
  }

  /// Leaves that cling to the faces stay dry beside any sheet, and are no inside.
  bool has_open_space(Index leaf, CapRoom& room) const {
    const Partition::Node& node = partition_.nodes()[leaf];
    if (node.back != no_index || node.is_unfinished) return false;
    if (!room.is_in_solid(node.centre))
      return is_open(Corners{node.centre, node.centre, node.centre}, room);
    return std::ranges::any_of(portals_of_[leaf], [&](Index i) {
      const Vector<Vec3>& ring = portals_[i].polygon;
      return is_open(Corners{node.centre, ring[0], ring[ring.size() / 2]}, room);
    });
  }

  /// Whether it has a point that is neither near a face nor in a closed shell. Where that takes
  /// too long to tell, it counts as shut.
  static bool is_open(View<Vec3> polygon, CapRoom& room) {
    for (std::size_t i = 2; i < polygon.size(); ++i) {
      room.allow_steps(1e6);
      if (!room.holds({polygon[0], polygon[i - 1], polygon[i]}) && !room.is_spent()) return true;
    }
    return false;
  }

  Vector<Corners> faces_;
  Partition partition_;
  Vector<Partition::Portal> portals_;
  Vector<Vector<Index>> portals_of_;  ///< By node, as is the next.
  Vector<bool> is_dry_;
};

}  // namespace

void keep_faces_to_flood(const ShellSet& set, View<Triangle> triangles,
                         const std::function<bool(Index)>& is_left, Vector<Index>& group) {
  constexpr double few = 0.2;
  double surplus = 0;
  Aabb region;
  for (const Index face : group) {
    surplus += area_of(set.vertices, triangles[face]) * (is_left(face) ? 1 - few : -few);
    if (is_left(face) && width_of(set.vertices, triangles[face]) > 2 * crack_reach)
      region.add(bounding_box(set.corners(triangles[face])).grown(wide_reach));
  }
  if (surplus > 0) return;
  std::erase_if(group, [&](Index face) {
    return !bounding_box(set.corners(triangles[face])).overlaps(region);
  });
}

Vector<bool> flood_from_outside(View<Triangle> triangles, View<Vector<Index>> groups, ShellSet& set,
                                Vector<Triangle>& caps) {
  Vector<Aabb> regions(groups.size());
  double face_count = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    for (const Index face : groups[i])
      regions[i].add(bounding_box(set.corners(triangles[face])).grown(3 * wide_reach));
    face_count += static_cast<double>(groups[i].size());
  }
  CapRoom room(set, triangles, regions, face_reach);
  CapRoom wide_room(set, triangles, regions, wide_reach);
  Vector<bool> encloses;
  // The groups share the steps by their sizes, and pass on what they leave.
  const double steps_per_face = 1e7 / face_count + 500;
  double budget = 0;
  for (const Vector<Index>& group : groups) {
    Vector<Corners> faces;
    for (const Index face : group) faces.push_back(set.corners(triangles[face]));
    budget = greater(budget, 0.0) + steps_per_face * static_cast<double>(group.size());
    Flood flood(std::move(faces), budget);
    // A thin leaf that lies in a crack can still be open at both ends, and let the flood through.
    encloses.push_back(flood.run(room) || flood.run(wide_room));
    if (encloses.back()) flood.add_inside(set, caps);
    set.leaks.is_coarse = set.leaks.is_coarse || (budget < 0 && encloses.back());
    set.leaks.has_given_up = set.leaks.has_given_up || (budget < 0 && !encloses.back());
  }
  return encloses;
}

}  // namespace clearway::detail
