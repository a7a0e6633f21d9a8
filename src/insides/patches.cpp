#include "insides/patches.hpp"

#include <algorithm>
#include <numeric>

namespace clearway::detail {
namespace {

class PatchFinder {
 public:
  PatchFinder(View<Vec3> vertices, const FaceSet& faces, const EdgeTable& edges)
      : vertices_(vertices),
        faces_(faces),
        edges_(edges),
        signs_(faces.notes.size()),
        is_on_seam_(vertices.size()) {
    for (const auto& [low, high] : faces.seams) is_on_seam_[low] = is_on_seam_[high] = true;
  }

  bool is_taken(Index triangle) const { return signs_[triangle] != 0; }

  MeshPatch grow_from(Index seed) {
    MeshPatch patch{.members = {seed}, .note = faces_.notes[seed]};
    signs_[seed] = 1;
    for (Index next = 0; next < patch.members.size(); ++next) {
      const Index member = patch.members[next];
      Triangle face = faces_.triangles[member];
      if (signs_[member] < 0) std::swap(face[1], face[2]);
      patch.faces.push_back(face);
      const double area = area_of(vertices_, face);
      patch.area += area;
      if (!faces_.notes[member].is_two_sided) patch.agreeing_area += signs_[member] * area;
      for (Index side = 3 * member; side < 3 * member + 3; ++side) cross_side(side, patch);
    }
    cancel_opposites(patch.rim);
    return patch;
  }

 private:
  bool is_seam(MeshEdge edge) const {
    return is_on_seam_[edge.first] && is_on_seam_[edge.second] &&
           std::ranges::binary_search(faces_.seams, undirected(edge));
  }

  void cross_side(Index side, MeshPatch& patch) {
    const MeshEdge edge{side_start(faces_.triangles, side), side_end(faces_.triangles, side)};
    const int sign = signs_[side / 3];
    const Index twin = edges_.twin(side);
    if (twin != no_index && !is_seam(edge)) {
      const int wanted = side_end(faces_.triangles, twin) == edge.first ? sign : -sign;
      if (!is_taken(twin / 3)) {
        signs_[twin / 3] = wanted;
        patch.members.push_back(twin / 3);
      }
      if (signs_[twin / 3] == wanted) return;
    }
    patch.rim.push_back(sign > 0 ? edge : MeshEdge{edge.second, edge.first});
  }

  View<Vec3> vertices_;
  const FaceSet& faces_;
  const EdgeTable& edges_;
  Vector<int> signs_;  ///< +1 to keep a triangle's winding, -1 to flip it, 0 until it is reached.
  Vector<bool> is_on_seam_;  ///< It has one entry for each vertex.
};

}  // namespace

Vector<MeshPatch> find_patches(View<Vec3> vertices, const FaceSet& faces, const EdgeTable& edges,
                               Seeds seeds) {
  PatchFinder finder(vertices, faces, edges);
  Vector<MeshPatch> patches;
  for (Index seed = 0; seed < faces.triangles.size(); ++seed) {
    if (seeds == Seeds::suspects && !faces.notes[seed].is_suspect) continue;
    if (!finder.is_taken(seed)) patches.push_back(finder.grow_from(seed));
  }
  return patches;
}

void cancel_opposites(Vector<MeshEdge>& edges) {
  std::ranges::sort(edges, {}, [](MeshEdge edge) {
    return std::uint64_t{lesser(edge.first, edge.second)} << 32 | greater(edge.first, edge.second);
  });
  Vector<MeshEdge> left;
  for (const auto& [from, to] : edges) {
    if (!left.empty() && left.back() == MeshEdge{to, from}) {
      left.pop_back();
    } else if (from != to) {
      left.emplace_back(from, to);
    }
  }
  edges = std::move(left);
}

double area_of(View<Vec3> vertices, const Triangle& triangle) {
  const Vec3 first = vertices[triangle[0]];
  return norm(cross(vertices[triangle[1]] - first, vertices[triangle[2]] - first)) / 2;
}

double width_of(View<Vec3> vertices, const Triangle& triangle) {
  const Corners corners{vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]]};
  return 2 * area_of(vertices, triangle) / norm(bounding_box(corners).size());
}

bool lie_in_one_plane(View<Vec3> vertices, View<Triangle> faces) {
  if (faces.empty()) return true;
  Triangle widest = faces[0];
  double most = 0;
  for (const Triangle& face : faces) {
    const double area = area_of(vertices, face);
    if (area > most) widest = face;
    most = greater(most, area);
  }
  const Vec3 origin = vertices[widest[0]];
  const Vec3 normal = cross(vertices[widest[1]] - origin, vertices[widest[2]] - origin);
  const double slack = cut_resolution * norm(normal);
  return std::ranges::all_of(faces, [&](const Triangle& face) {
    return std::ranges::all_of(face, [&](Index corner) {
      return std::fabs(dot(vertices[corner] - origin, normal)) <= slack;
    });
  });
}

double signed_volume(View<Vec3> vertices, View<Triangle> triangles) {
  const Vec3 origin = vertices[triangles[0][0]];
  double volume = 0;
  for (const auto& [a, b, c] : triangles)
    volume += dot(vertices[a] - origin, cross(vertices[b] - origin, vertices[c] - origin));
  return volume / 6;
}

Vector<RimUse> rim_uses(View<MeshPatch> patches, View<Index> chosen) {
  Vector<RimUse> uses;
  for (const Index patch : chosen) {
    for (const MeshEdge& edge : patches[patch].rim)
      uses.push_back({undirected(edge), patch, edge.first < edge.second ? 1 : -1});
  }
  std::ranges::stable_sort(uses, {}, &RimUse::edge);
  return uses;
}

Vector<RimUse> rim_uses(View<MeshPatch> patches) {
  Vector<Index> all(patches.size());
  std::iota(all.begin(), all.end(), 0);
  return rim_uses(patches, all);
}

}  // namespace clearway::detail
