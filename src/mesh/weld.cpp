#include "mesh/weld.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// For each key, the index of the first one equal to it.
template <class Key, class Hash>
Vector<Index> first_equals(View<Key> keys, const Hash& hash) {
  Vector<Index> table(std::bit_ceil(2 * keys.size() + 1), no_index);
  Vector<Index> first(keys.size());
  for (Index i = 0; i < keys.size(); ++i) {
    std::size_t slot = hash(keys[i]) & (table.size() - 1);
    while (table[slot] != no_index && !(keys[table[slot]] == keys[i])) {
      slot = (slot + 1) & (table.size() - 1);
    }
    if (table[slot] == no_index) table[slot] = i;
    first[i] = table[slot];
  }
  return first;
}

std::uint64_t mix(std::initializer_list<std::uint64_t> words) {
  std::uint64_t hash = 0;
  for (const std::uint64_t word : words) {
    hash = (hash ^ word ^ word >> 32) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  }
  return hash;
}

std::uint64_t hash_point(Vec3 p) {
  // Adding zero turns -0 into +0.
  const auto bits = [](double x) { return std::bit_cast<std::uint64_t>(x + 0.0); };
  return mix({bits(p.x), bits(p.y), bits(p.z)});
}

bool wound_alike(const Triangle& a, const Triangle& b) {
  const auto start = std::ranges::find(b, a[0]) - b.begin();
  return b[(start + 1) % 3] == a[1];
}

Vector<Triangle> uncovered(const Vector<Triangle>& wires, const Vector<Triangle>& triangles) {
  std::set<std::pair<Index, Index>> left;
  for (const Triangle& wire : wires) left.emplace(wire[0], wire[2]);
  for (Index side = 0; side < 3 * triangles.size() && !left.empty(); ++side) {
    const Index a = side_start(triangles, side);
    const Index b = side_end(triangles, side);
    left.erase({lesser(a, b), greater(a, b)});
    left.erase({a, a});
  }
  Vector<Triangle> result;
  result.reserve(left.size());
  for (const auto& [a, b] : left) result.push_back({a, b, b});
  return result;
}

/// Sets the mesh's distinct triangles, and returns those that have shrunk to an edge or a point.
Vector<Triangle> keep_distinct_faces(View<Triangle> triangles, const Vector<Index>& vertex_of,
                                     WeldedMesh& mesh) {
  Vector<Triangle> faces;
  Vector<Triangle> sorted;
  Vector<Triangle> wires;
  faces.reserve(triangles.size());
  sorted.reserve(triangles.size());
  for (const Triangle& triangle : triangles) {
    const Triangle face{vertex_of[triangle[0]], vertex_of[triangle[1]], vertex_of[triangle[2]]};
    Triangle key = face;
    std::ranges::sort(key);
    if (key[0] == key[1] || key[1] == key[2]) {
      wires.push_back(key);
    } else {
      faces.push_back(face);
      sorted.push_back(key);
    }
  }
  const Vector<Index> first = first_equals<Triangle>(sorted, [](const Triangle& t) {
    return mix({t[0], t[1], t[2]});
  });
  Vector<bool> two_sided(faces.size());
  for (Index i = 0; i < faces.size(); ++i) {
    if (!wound_alike(faces[i], faces[first[i]])) two_sided[first[i]] = true;
  }
  Index kept = 0;
  for (Index i = 0; i < faces.size(); ++i) {
    if (first[i] != i) continue;
    faces[kept] = faces[i];
    two_sided[kept++] = two_sided[i];
  }
  faces.resize(kept);
  two_sided.resize(kept);
  mesh.triangles = std::move(faces);
  mesh.two_sided = std::move(two_sided);
  return wires;
}

void collect_faces(View<Triangle> triangles, const Vector<Index>& vertex_of, WeldedMesh& mesh) {
  const Vector<Triangle> wires = keep_distinct_faces(triangles, vertex_of, mesh);
  mesh.edges = EdgeTable(mesh.triangles);
  mesh.wires = uncovered(wires, mesh.triangles);
}

/// Maps each vertex on an open edge to an earlier one within `distance`, if there is one. Closed
/// regions are left alone, so that their fine detail cannot collapse.
std::map<Index, Index> close_cracks(WeldedMesh& mesh, double distance) {
  std::set<Index> on_rim;
  const EdgeTable& edges = mesh.edges;
  for (Index edge = 0; edge < edges.edge_count(); ++edge) {
    const View<Index> sides = edges.sides_of(edge);
    if (sides.size() != 1) continue;
    on_rim.insert({side_start(mesh.triangles, sides[0]), side_end(mesh.triangles, sides[0])});
  }
  using Bucket = std::array<std::int64_t, 3>;
  const auto bucket_of = [&](Vec3 p) {
    const Vec3 q = p * (0.25 / distance);
    return Bucket{std::llround(q.x), std::llround(q.y), std::llround(q.z)};
  };
  std::map<Bucket, Vector<Index>> kept;
  std::map<Index, Index> moved;
  for (const Index vertex : on_rim) {
    const Vec3 point = mesh.vertices[vertex];
    const std::array<Bucket, 2> ends{bucket_of(point - splat(distance)),
                                     bucket_of(point + splat(distance))};
    for (int k = 0; k < 8 && !moved.contains(vertex); ++k) {
      const auto bucket = kept.find({ends[k & 1][0], ends[k >> 1 & 1][1], ends[k >> 2][2]});
      if (bucket == kept.end()) continue;
      for (const Index other : bucket->second) {
        const double gap = norm(mesh.vertices[other] - point);
        if (gap <= distance && moved.emplace(vertex, other).second) {
          mesh.error = greater(mesh.error, gap);
        }
      }
    }
    if (!moved.contains(vertex)) kept[bucket_of(point)].push_back(vertex);
  }
  return moved;
}

}  // namespace

Vector<Vec3> distinct_points(View<Vec3> points) {
  const Vector<Index> first = first_equals(points, hash_point);
  Vector<Vec3> distinct;
  for (Index i = 0; i < points.size(); ++i) {
    if (first[i] == i) distinct.push_back(points[i]);
  }
  return distinct;
}

WeldedMesh weld(View<Vec3> vertices, View<Triangle> triangles, double distance) {
  WeldedMesh mesh;
  Vector<Index> vertex_of = first_equals(vertices, hash_point);
  for (Index i = 0; i < vertices.size(); ++i) {
    if (vertex_of[i] == i) {
      vertex_of[i] = size_of(mesh.vertices);
      mesh.vertices.push_back(vertices[i]);
    } else {
      vertex_of[i] = vertex_of[vertex_of[i]];
    }
  }
  check_interruption();
  collect_faces(triangles, vertex_of, mesh);
  check_interruption();

  const std::map<Index, Index> moved = close_cracks(mesh, distance);
  if (moved.empty()) return mesh;
  for (Index& vertex : vertex_of) {
    if (const auto move = moved.find(vertex); move != moved.end()) vertex = move->second;
  }
  collect_faces(triangles, vertex_of, mesh);
  return mesh;
}

}  // namespace clearway::detail
