#include "insides/shells.hpp"

#include <algorithm>

#include "insides/cancelling_sets.hpp"
#include "insides/insides.hpp"
#include "mesh/edges.hpp"
#include "mesh/weld.hpp"
#include "util/disjoint_sets.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// Triangles joined across edges that exactly two of them share.
struct Sheet {
  Vector<Index> triangles;
  Vector<Index> rim;  ///< Sorted: the edges that it uses an odd number of times.
};

Vector<Sheet> find_sheets(const EdgeTable& edges, Index triangle_count) {
  Vector<Sheet> sheets;
  Vector<bool> seen(triangle_count);
  for (Index seed = 0; seed < triangle_count; ++seed) {
    if (seen[seed]) continue;
    seen[seed] = true;
    Sheet sheet{{seed}, {}};
    for (Index next = 0; next < sheet.triangles.size(); ++next) {
      for (Index k = 0; k < 3; ++k) {
        const Index side = 3 * sheet.triangles[next] + k;
        const Index twin = edges.twin(side);
        if (twin == no_index) {
          sheet.rim.push_back(edges.edge_of(side));
        } else if (!seen[twin / 3]) {
          seen[twin / 3] = true;
          sheet.triangles.push_back(twin / 3);
        }
      }
    }
    sheet.rim = odd_ones(std::move(sheet.rim));
    sheets.push_back(std::move(sheet));
  }
  return sheets;
}

/// For each triangle, +1 to keep its winding or -1 to flip it, so that neighbours agree.
Vector<int> agreeing_signs(const Vector<Triangle>& triangles, const EdgeTable& edges) {
  Vector<int> signs(triangles.size(), 0);
  Vector<Index> pending;
  for (Index seed = 0; seed < triangles.size(); ++seed) {
    if (signs[seed] != 0) continue;
    signs[seed] = 1;
    pending.push_back(seed);
    while (!pending.empty()) {
      const Index triangle = pending.back();
      pending.pop_back();
      for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        const Index twin = edges.twin(side);
        if (twin == no_index || signs[twin / 3] != 0) continue;
        const bool agree = side_start(triangles, side) == side_end(triangles, twin);
        signs[twin / 3] = agree ? signs[triangle] : -signs[triangle];
        pending.push_back(twin / 3);
      }
    }
  }
  return signs;
}

/// Whether, with these signs, as many sides run each way along every edge.
bool sides_cancel(View<Triangle> triangles, const EdgeTable& edges, View<int> signs) {
  for (Index edge = 0; edge < edges.edge_count(); ++edge) {
    int flow = 0;
    for (const Index side : edges.sides_of(edge)) {
      const bool rising = side_start(triangles, side) < side_end(triangles, side);
      flow += rising ? signs[side / 3] : -signs[side / 3];
    }
    if (flow != 0) return false;
  }
  return true;
}

Shell closed_shell(const WeldedMesh& mesh, const Vector<Index>& members) {
  Shell shell{.triangles = {}, .closed = true};
  shell.triangles.reserve(members.size());
  for (const Index member : members) shell.triangles.push_back(mesh.triangles[member]);
  // Most meshes are one shell, whose edges are known already.
  const bool is_whole = members.size() == mesh.triangles.size();
  const EdgeTable own_edges(is_whole ? View<Triangle>{} : shell.triangles);
  const EdgeTable& edges = is_whole ? mesh.edges : own_edges;
  const Vector<Triangle>& triangles = is_whole ? mesh.triangles : shell.triangles;
  const Vector<int> signs = agreeing_signs(triangles, edges);
  shell.by_parity = !sides_cancel(triangles, edges, signs);

  const Vec3 origin = mesh.vertices[shell.triangles[0][0]];
  double volume = 0;
  double area = 0;
  double kept_minus_flipped = 0;
  for (Index i = 0; i < members.size(); ++i) {
    Triangle& t = shell.triangles[i];
    const int sign = signs[is_whole ? members[i] : i];
    if (sign < 0) std::swap(t[1], t[2]);
    const Vec3 a = mesh.vertices[t[0]];
    const Vec3 normal = cross(mesh.vertices[t[1]] - a, mesh.vertices[t[2]] - a);
    volume += dot(a - origin, normal);
    area += norm(normal);
    if (!mesh.two_sided[members[i]]) kept_minus_flipped += sign * norm(normal);
  }
  if (!shell.by_parity) shell.winding = stored_winding(volume, area, kept_minus_flipped);
  return shell;
}

/// For each vertex, the lowest one that the triangles connect it with.
Vector<Index> connected_roots(const Vector<Triangle>& triangles, Index vertex_count) {
  DisjointSets sets(vertex_count);
  for (const Triangle& t : triangles) {
    for (const Index other : {t[1], t[2]}) sets.join(t[0], other);
  }
  Vector<Index> roots(vertex_count);
  for (Index vertex = 0; vertex < vertex_count; ++vertex) roots[vertex] = sets.root(vertex);
  return roots;
}

/// Caps join the open shells that they touch. The others make one scattered shell.
void add_open_shells(const Vector<Triangle>& triangles, View<Triangle> caps, ShellSet& set) {
  Vector<Triangle> all = triangles;
  append(all, caps);
  const Vector<Index> roots = connected_roots(all, size_of(set.vertices));
  Vector<Index> shell_of(set.vertices.size(), no_index);
  for (const Triangle& t : triangles) {
    Index& shell = shell_of[roots[t[0]]];
    if (shell == no_index) {
      shell = size_of(set.shells);
      set.shells.emplace_back();
    }
    set.shells[shell].triangles.push_back(t);
  }
  Shell scattered{.triangles = {}, .is_scattered = true};
  for (const Triangle& cap : caps) {
    const Index shell = shell_of[roots[cap[0]]];
    (shell == no_index ? scattered : set.shells[shell]).triangles.push_back(cap);
  }
  if (!scattered.triangles.empty()) set.shells.push_back(std::move(scattered));
}

}  // namespace

ShellSet split_into_shells(View<Vec3> vertices, View<Triangle> triangles, double weld_distance,
                           Mending mending) {
  const WeldedMesh mesh = weld(vertices, triangles, weld_distance);
  ShellSet set{mesh.vertices, {}, mesh.error};
  const Vector<Sheet> sheets = find_sheets(mesh.edges, size_of(mesh.triangles));

  Vector<bool> encloses(sheets.size());
  Vector<Vector<Index>> rims;
  rims.reserve(sheets.size());
  for (const Sheet& sheet : sheets) rims.push_back(sheet.rim);
  for (const Vector<Index>& closed : cancelling_sets(rims)) {
    Vector<Index> members;
    for (const Index sheet : closed) {
      encloses[sheet] = true;
      append(members, sheets[sheet].triangles);
    }
    check_interruption();
    set.shells.push_back(closed_shell(mesh, members));
  }

  Vector<Index> members;
  for (Index sheet = 0; sheet < sheets.size(); ++sheet) {
    if (!encloses[sheet]) append(members, sheets[sheet].triangles);
  }
  Vector<Triangle> open = mesh.wires;
  for (const Index triangle : members) open.push_back(mesh.triangles[triangle]);
  if (mending == Mending::none) {
    const Index closed_count = size_of(set.shells);
    add_open_shells(open, {}, set);
    set.leaks.open_shells = size_of(set.shells) - closed_count;
    return set;
  }
  const Vector<Index> roots = connected_roots(open, size_of(set.vertices));
  Vector<Index> open_shell_of(mesh.triangles.size(), no_index);
  for (const Index triangle : members) open_shell_of[triangle] = roots[mesh.triangles[triangle][0]];
  const Vector<Triangle> caps =
      add_insides(mesh, open_shell_of, mending == Mending::holes, weld_distance, set);
  add_open_shells(open, caps, set);
  if (mending == Mending::holes) {
    for (Shell& shell : set.shells) shell.winding = 0;  // So none is a cavity.
  }
  return set;
}

}  // namespace clearway::detail
