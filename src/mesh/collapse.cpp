#include "mesh/collapse.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "mesh/edges.hpp"

namespace clearway::detail {
namespace {

/// Moves vertices onto their neighbours. A triangle keeps its number until `run` ends.
class Collapser {
 public:
  /// A triangle as one of its corners sees it.
  struct Blade {
    Index triangle;
    Index next;
    Index previous;
  };

  explicit Collapser(Surface& surface)
      : triangles_(surface.triangles), around_(surface.vertices.size()) {
    for (Index i = 0; i < triangles_.size(); ++i) {
      for (const Index corner : triangles_[i]) around_[corner].push_back(i);
    }
  }

  /// The triangles are in order around the vertex. Empty unless they make one simple fan.
  Vector<Blade> fan_of(Index vertex) const {
    Vector<Blade> fan;
    for (const Index i : around_[vertex]) {
      const Triangle& t = triangles_[i];
      const auto k = std::ranges::find(t, vertex) - t.begin();
      fan.push_back({i, t[(k + 1) % 3], t[(k + 2) % 3]});
    }
    if (fan.size() < 3) return {};
    std::ranges::sort(fan, {}, &Blade::next);
    if (std::ranges::adjacent_find(fan, {}, &Blade::next) != fan.end()) return {};
    Vector<Blade> ordered{fan[0]};
    while (ordered.size() <= fan.size() && ordered.back().previous != fan[0].next) {
      const auto following =
          std::ranges::lower_bound(fan, ordered.back().previous, {}, &Blade::next);
      if (following == fan.end() || following->next != ordered.back().previous) return {};
      ordered.push_back(*following);
    }
    return ordered.size() == fan.size() ? ordered : Vector<Blade>{};
  }

  /// Onto the neighbour `fan[blade].next`, unless the two have more than two neighbours in common.
  bool collapse(Index vertex, const Vector<Blade>& fan, std::size_t blade) {
    const Index target = fan[blade].next;
    for (std::size_t k = 2; k + 1 < fan.size(); ++k) {
      if (are_joined(fan[(blade + k) % fan.size()].next, target)) return false;
    }
    for (const auto& [triangle, next, previous] : fan) {
      if (next == target || previous == target) {
        drop(triangle);
      } else {
        triangles_[triangle] = {target, next, previous};
        around_[target].push_back(triangle);
      }
    }
    around_[vertex].clear();
    // What is left of a tetrahedron is two triangles back to back.
    if (around_[target].size() == 2) {
      for (const Index triangle : Vector<Index>(around_[target])) drop(triangle);
    }
    return true;
  }

  /// Calls `try_remove(vertex, fan)` for each vertex, and again whenever a neighbour has gone.
  template <class TryRemove>
  void run(const TryRemove& try_remove) {
    for (Vector<bool> is_due(around_.size(), true);
         std::find(is_due.begin(), is_due.end(), true) != is_due.end();) {
      for (Index vertex = 0; vertex < around_.size(); ++vertex) {
        if (!is_due[vertex]) continue;
        is_due[vertex] = false;
        const Vector<Blade> fan = fan_of(vertex);
        if (fan.empty() || !try_remove(vertex, fan)) continue;
        for (const Blade& blade : fan) is_due[blade.next] = true;
      }
    }
    std::erase_if(triangles_, [](const Triangle& t) { return t[0] == no_index; });
  }

 private:
  void drop(Index triangle) {
    for (const Index corner : triangles_[triangle]) std::erase(around_[corner], triangle);
    triangles_[triangle][0] = no_index;
  }

  bool are_joined(Index a, Index b) const {
    if (around_[a].size() > around_[b].size()) std::swap(a, b);
    return std::ranges::any_of(around_[a],
                               [&](Index i) { return std::ranges::count(triangles_[i], b) > 0; });
  }

  Vector<Triangle>& triangles_;
  Vector<Vector<Index>> around_;
};

}  // namespace

void remove_flat_vertices(Surface& surface, View<Index> planes, View<Vec3> normals, double noise) {
  const Vector<Vec3>& at = surface.vertices;
  Collapser collapser(surface);
  collapser.run([&](Index vertex, const Vector<Collapser::Blade>& fan) {
    Vector<std::size_t> ways;
    for (std::size_t i = 0; i < fan.size(); ++i) {
      if (planes[fan[i].triangle] != planes[fan[(i + fan.size() - 1) % fan.size()].triangle])
        ways.push_back(i);
    }
    if (ways.size() > 2) return false;
    for (std::size_t i = 0, count = ways.empty() ? fan.size() : 0; i < count; ++i)
      ways.push_back(i);
    std::ranges::stable_sort(
        ways, {}, [&](std::size_t i) { return squared_norm(at[fan[i].next] - at[vertex]); });
    return std::ranges::any_of(ways, [&](std::size_t way) {
      const Index target = fan[way].next;
      const auto keeps_facing = [&](const Collapser::Blade& blade) {
        const Vec3 u = at[blade.next] - at[target];
        const Vec3 v = at[blade.previous] - at[target];
        return blade.next == target || blade.previous == target ||
               dot(cross(u, v), normals[planes[blade.triangle]]) > 16 * noise * (norm(u) + norm(v));
      };
      return std::ranges::all_of(fan, keeps_facing) && collapser.collapse(vertex, fan, way);
    });
  });
}

void collapse_short_edges(Surface& surface, double length) {
  const auto is_short = [&](Index a, Index b) {
    return largest(absolute(surface.vertices[a] - surface.vertices[b])) <= length;
  };
  if (std::ranges::none_of(surface.triangles, [&](const Triangle& t) {
        return is_short(t[0], t[1]) || is_short(t[1], t[2]) || is_short(t[2], t[0]);
      }))
    return;
  Collapser collapser(surface);
  collapser.run([&](Index vertex, const Vector<Collapser::Blade>& fan) {
    for (std::size_t i = 0; i < fan.size(); ++i) {
      if (is_short(vertex, fan[i].next) && collapser.collapse(vertex, fan, i)) return true;
    }
    return false;
  });
}

void split_shared_edges(Surface& surface) {
  Vector<Triangle>& triangles = surface.triangles;
  for (bool has_split = true; std::exchange(has_split, false);) {
    const EdgeTable edges(triangles);
    Vector<bool> is_split(triangles.size());
    for (Index edge = 0; edge < edges.edge_count(); ++edge) {
      const View<Index> sides = edges.sides_of(edge);
      if (sides.size() <= 2 ||
          std::ranges::any_of(sides, [&](Index side) { return is_split[side / 3]; }))
        continue;
      const Index from = side_start(triangles, sides[0]);
      const Index to = side_end(triangles, sides[0]);
      const auto back = std::ranges::find_if(
          sides, [&](Index side) { return side_start(triangles, side) == to; });
      if (back == sides.end()) continue;
      surface.vertices.push_back(lerp(surface.vertices[from], surface.vertices[to], 0.5));
      for (const Index side : {sides[0], *back}) {
        Triangle half = triangles[side / 3];
        half[side % 3] = triangles[side / 3][(side + 1) % 3] = size_of(surface.vertices) - 1;
        triangles.push_back(half);
        is_split[side / 3] = has_split = true;
      }
    }
  }
}

void round_apart(Surface& surface, const std::function<Vec3(Vec3)>& round,
                 const std::function<Vec3(Vec3)>& nudge) {
  Vector<Vec3> vertices;
  Vector<Index> numbers(surface.vertices.size(), no_index);
  std::set<std::array<double, 3>> taken;
  for (Triangle& triangle : surface.triangles) {
    for (Index& corner : triangle) {
      if (numbers[corner] == no_index) {
        Vec3 at = round(surface.vertices[corner]);
        while (!taken.insert({at.x, at.y, at.z}).second) at = nudge(at);
        numbers[corner] = size_of(vertices);
        vertices.push_back(at);
      }
      corner = numbers[corner];
    }
  }
  surface.vertices = std::move(vertices);
}

}  // namespace clearway::detail
