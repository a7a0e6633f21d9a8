#include "geometry/shells.hpp"

#include <algorithm>
#include <iterator>

#include <unordered_map>

#include "geometry/edges.hpp"
#include "geometry/weld.hpp"
#include "support/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

/// Triangles joined across edges that exactly two of them share.
struct Sheet {
  Vector<Index> triangles;
  Vector<Index> rim;  ///< Sorted: the edges that it uses an odd number of times.
};

Vector<Index> odd_ones(Vector<Index> items) {
  std::ranges::sort(items);
  Vector<Index> odd;
  for (const Index item : items) {
    if (!odd.empty() && odd.back() == item) {
      odd.pop_back();
    } else {
      odd.push_back(item);
    }
  }
  return odd;
}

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

void toggle(Vector<Index>& set, const Vector<Index>& other) {
  Vector<Index> result;
  std::ranges::set_symmetric_difference(set, other, std::back_inserter(result));
  set = std::move(result);
}

/// A basis of the sets of sheets whose rims cancel, by elimination modulo 2. A point that any such
/// set encloses is enclosed by one of the basis, so solids that share a face or carry a fin count.
Vector<Vector<Index>> closed_sets(const Vector<Sheet>& sheets) {
  struct Row {
    Vector<Index> rim;
    Vector<Index> sheets;
  };
  std::unordered_map<Index, Row> by_last_edge;
  Vector<Vector<Index>> closed;
  for (Index i = 0; i < sheets.size(); ++i) {
    Row row{sheets[i].rim, {i}};
    while (!row.rim.empty() && by_last_edge.contains(row.rim.back())) {
      const Row& pivot = by_last_edge.at(row.rim.back());
      toggle(row.rim, pivot.rim);
      toggle(row.sheets, pivot.sheets);
    }
    if (row.rim.empty()) {
      closed.push_back(std::move(row.sheets));
    } else {
      const Index last_edge = row.rim.back();
      by_last_edge.emplace(last_edge, std::move(row));
    }
  }
  return closed;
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

Shell closed_shell(const WeldedMesh& mesh, const Vector<Index>& members) {
  Shell shell{.triangles = {}, .closed = true};
  for (const Index member : members) shell.triangles.push_back(mesh.triangles[member]);
  const EdgeTable edges(shell.triangles);
  const Vector<int> signs = agreeing_signs(shell.triangles, edges);
  for (Index edge = 0; edge < edges.edge_count(); ++edge) {
    int flow = 0;
    for (const Index side : edges.sides_of(edge)) {
      const bool rising = side_start(shell.triangles, side) < side_end(shell.triangles, side);
      flow += rising ? signs[side / 3] : -signs[side / 3];
    }
    if (flow != 0) shell.by_parity = true;
  }

  const Vec3 origin = mesh.vertices[shell.triangles[0][0]];
  double volume = 0;
  double area = 0;
  double kept_minus_flipped = 0;
  for (Index i = 0; i < members.size(); ++i) {
    Triangle& t = shell.triangles[i];
    if (signs[i] < 0) std::swap(t[1], t[2]);
    const Vec3 a = mesh.vertices[t[0]];
    const Vec3 normal = cross(mesh.vertices[t[1]] - a, mesh.vertices[t[2]] - a);
    volume += dot(a - origin, normal);
    area += norm(normal);
    if (!mesh.two_sided[members[i]]) kept_minus_flipped += signs[i] * norm(normal);
  }
  // A cavity frees space, so it takes a clear majority of the faces to declare one.
  if (!shell.by_parity && std::fabs(kept_minus_flipped) > area / 3) {
    shell.winding = volume * kept_minus_flipped > 0 ? 1 : -1;
  }
  return shell;
}

void add_open_shells(const Vector<Triangle>& triangles, ShellSet& set) {
  DisjointSets sets(size_of(set.vertices));
  for (const Triangle& t : triangles) {
    for (const Index other : {t[1], t[2]}) sets.join(t[0], other);
  }
  Vector<Index> shell_of(set.vertices.size(), no_index);
  for (const Triangle& t : triangles) {
    Index& shell = shell_of[sets.root(t[0])];
    if (shell == no_index) {
      shell = size_of(set.shells);
      set.shells.emplace_back();
    }
    set.shells[shell].triangles.push_back(t);
  }
}

}  // namespace

ShellSet split_into_shells(View<Vec3> vertices, View<Triangle> triangles, double weld_distance) {
  const WeldedMesh mesh = weld(vertices, triangles, weld_distance);
  ShellSet set{mesh.vertices, {}, mesh.error};
  const Vector<Sheet> sheets = find_sheets(EdgeTable(mesh.triangles), size_of(mesh.triangles));

  Vector<bool> encloses(sheets.size());
  for (const Vector<Index>& closed : closed_sets(sheets)) {
    Vector<Index> members;
    for (const Index sheet : closed) {
      encloses[sheet] = true;
      append(members, sheets[sheet].triangles);
    }
    set.shells.push_back(closed_shell(mesh, members));
  }

  Vector<Triangle> open = mesh.wires;
  for (Index sheet = 0; sheet < sheets.size(); ++sheet) {
    if (encloses[sheet]) continue;
    for (const Index triangle : sheets[sheet].triangles) open.push_back(mesh.triangles[triangle]);
  }
  add_open_shells(open, set);
  return set;
}

}  // namespace clearway::detail
