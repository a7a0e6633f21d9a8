#include "insides/face_cutter.hpp"

#include <algorithm>
#include <utility>

namespace clearway::detail {

/// Coordinates in a triangle's plane: along a segment from its start, and across it.
struct FaceCutter::SeamLine {
  Vec3 start, forward, sideways;
  double length;

  double along(Vec3 point) const { return dot(point - start, forward); }
  double across(Vec3 point) const { return dot(point - start, sideways); }
  /// The part of the segment between two places along its line.
  std::pair<double, double> overlap(double a, double b) const {
    return {greater(lesser(a, b), 0.0), lesser(greater(a, b), length)};
  }
};

Index FaceCutter::split_edge(MeshEdge edge, double share) {
  const auto [low, high] = undirected(edge);
  if (latest_splits_.size() <= low) latest_splits_.resize(low + 1, no_index);
  if (split_of(edge) == no_index)
    splits_.push_back(
        {high, size_of(vertices_), std::exchange(latest_splits_[low], size_of(splits_))});
  vertices_.push_back(lerp(vertices_[edge.first], vertices_[edge.second], share));
  return size_of(vertices_) - 1;
}

Index FaceCutter::split_of(MeshEdge edge) const {
  const auto [low, high] = undirected(edge);
  Index i = low < latest_splits_.size() ? latest_splits_[low] : no_index;
  while (i != no_index && splits_[i].high_end != high) i = splits_[i].earlier;
  return i != no_index ? splits_[i].vertex : no_index;
}

void FaceCutter::append_along(MeshEdge edge, Ring& ring) const {
  // The ends that lie beyond the next stretch, nearest last.
  Ring beyond;
  for (auto [at, next] = edge;;) {
    if (const Index split = split_of({at, next}); split != no_index) {
      if (split_of({at, split}) == no_index) {
        ring.push_back(std::exchange(at, split));
      } else {
        beyond.push_back(std::exchange(next, split));
      }
      continue;
    }
    ring.push_back(at);
    if (beyond.empty()) return;
    at = std::exchange(next, beyond.back());
    beyond.pop_back();
  }
}

Ring& FaceCutter::with_splits(Range ring) {
  outline_.clear();
  for (Index i = ring.first; i < ring.end(); ++i)
    append_along({corners_[i], corners_[i + 1 < ring.end() ? i + 1 : ring.first]}, outline_);
  return outline_;
}

FaceCutter::Fragment FaceCutter::fragment_within(View<Index> ring, FaceNote note) {
  Fragment fragment{{size_of(corners_), size_of(ring)}, {}, note};
  for (const Index corner : ring) {
    corners_.push_back(corner);
    fragment.box.add(vertices_[corner]);
  }
  return fragment;
}

std::pair<double, double> FaceCutter::extent_across(const Fragment& fragment,
                                                    const SeamLine& line) const {
  std::pair extent{infinity, -infinity};
  for (const Index corner : slice<Index>(corners_, fragment.ring)) {
    const double across = line.across(vertices_[corner]);
    extent = {lesser(extent.first, across), greater(extent.second, across)};
  }
  return extent;
}

void FaceCutter::cut(std::size_t fragment, const SeamLine& line) {
  const auto [least, most] = extent_across(fragments_[fragment], line);
  if (least >= -cut_resolution || most <= cut_resolution) return;
  Ring& ring = with_splits(fragments_[fragment].ring);
  const auto across = [&](Index corner) { return line.across(vertices_[corner]); };
  const auto [lowest, highest] = std::ranges::minmax_element(ring, {}, across);

  // From the farthest corner on each side, the outline goes on to the line.
  struct EdgeCrossing {
    MeshEdge edge;
    double share;
  };
  const auto crossing_after = [&](std::size_t i, double sign) {
    while (sign * across(ring[(i + 1) % ring.size()]) > cut_resolution) ++i;
    const MeshEdge edge{ring[i % ring.size()], ring[(i + 1) % ring.size()]};
    const double from = across(edge.first);
    const double to = across(edge.second);
    return EdgeCrossing{edge, std::fabs(to) <= cut_resolution ? 1 : from / (from - to)};
  };
  const std::array crossings{crossing_after(highest - ring.begin(), 1),
                             crossing_after(lowest - ring.begin(), -1)};
  const auto along = [&](const EdgeCrossing& c) {
    return line.along(lerp(vertices_[c.edge.first], vertices_[c.edge.second], c.share));
  };
  const auto [begin, end] = line.overlap(along(crossings[0]), along(crossings[1]));
  if (end - begin <= cut_resolution) return;

  const auto vertex_at = [&](const EdgeCrossing& c) {
    return c.share == 1 ? c.edge.second : split_edge(c.edge, c.share);
  };
  const std::array ends{vertex_at(crossings[0]), vertex_at(crossings[1])};
  with_splits(fragments_[fragment].ring);
  std::rotate(ring.begin(), std::ranges::find(ring, ends[0]), ring.end());
  const auto middle = static_cast<std::size_t>(std::ranges::find(ring, ends[1]) - ring.begin());
  ring.push_back(ends[0]);
  const FaceNote note = fragments_[fragment].note;
  fragments_[fragment] = fragment_within(View<Index>(ring).first(middle + 1), note);
  fragments_.push_back(fragment_within(View<Index>(ring).subspan(middle), note));
}

bool FaceCutter::mark_seams(const Fragment& fragment, const SeamLine& line, double slack) {
  const auto [least, most] = extent_across(fragment, line);
  if (least > slack || most < -slack) return false;
  bool has_seam = false;
  const Ring& ring = with_splits(fragment.ring);
  for (std::size_t i = 0; i < ring.size(); ++i) {
    MeshEdge edge{ring[i], ring[i + 1 < ring.size() ? i + 1 : 0]};
    const double first_gap = line.across(vertices_[edge.first]);
    const double last_gap = line.across(vertices_[edge.second]);
    if (lesser(first_gap, last_gap) > slack || greater(first_gap, last_gap) < -slack) continue;
    if (line.along(vertices_[edge.first]) > line.along(vertices_[edge.second]))
      std::swap(edge.first, edge.second);
    const Vec3 a = vertices_[edge.first];
    const Vec3 b = vertices_[edge.second];
    const double from = line.along(a);
    const double to = line.along(b);
    const auto [begin, end] = line.overlap(from, to);
    const auto gap_at = [&](double place) {
      return std::fabs(line.across(lerp(a, b, (place - from) / (to - from))));
    };
    const bool runs_beside = std::fabs(last_gap - first_gap) <= (to - from) / 2;
    if (end <= begin || !runs_beside || greater(gap_at(begin), gap_at(end)) > slack) continue;
    has_seam = true;
    if (end - begin <= cut_resolution && to - from > 3 * cut_resolution) continue;
    if (to - end > cut_resolution) edge.second = split_edge(edge, (end - from) / (to - from));
    if (begin - from > cut_resolution)
      edge.first = split_edge(edge, (begin - from) / (line.along(vertices_[edge.second]) - from));
    seams_.push_back(edge);
  }
  return has_seam;
}

void FaceCutter::add(const Triangle& triangle, FaceNote note, View<SeamSegment> segments,
                     double& budget) {
  const std::size_t first = fragments_.size();
  fragments_.push_back(fragment_within(triangle, note));
  if (segments.empty()) return;
  const Vec3 origin = vertices_[triangle[0]];
  const Vec3 normal = cross(vertices_[triangle[1]] - origin, vertices_[triangle[2]] - origin);
  for (const auto& [start, end, slack] : segments) {
    if (budget < 0) return;
    const Vec3 forward = normalized(end - start);
    const SeamLine line{start, forward, normalized(cross(normal, forward)), norm(end - start)};
    const Aabb region = bounding_box(std::array{start, end}).grown(slack);
    const auto for_each_near = [&](const auto& visit) {
      // Fragments that the visit adds are passed over.
      for (std::size_t i = first, count = fragments_.size(); i < count; ++i) {
        const bool is_near = fragments_[i].box.overlaps(region);
        budget -= is_near ? 10.0 * fragments_[i].ring.count : 0.2;
        if (is_near) visit(i);
      }
    };
    for_each_near([&](std::size_t i) { cut(i, line); });
    bool has_seam = false;
    for (const double width : {2 * cut_resolution, slack}) {
      for_each_near([&](std::size_t i) { has_seam |= mark_seams(fragments_[i], line, width); });
      if (has_seam || slack <= width) break;
    }
  }
}

FaceSet FaceCutter::finish() {
  FaceSet faces;
  faces.triangles.reserve(fragments_.size());
  for (const Fragment& fragment : fragments_) {
    const Ring& ring = with_splits(fragment.ring);
    if (ring.size() == 3) {
      faces.triangles.push_back({ring[0], ring[1], ring[2]});
    } else {
      // Corners may lie in a row, so the fan is around a new vertex in the middle.
      Vec3 sum{};
      for (const Index corner : ring) sum = sum + (vertices_[corner] - vertices_[ring[0]]);
      vertices_.push_back(vertices_[ring[0]] + sum * (1 / static_cast<double>(ring.size())));
      for (std::size_t i = 0; i < ring.size(); ++i)
        faces.triangles.push_back({ring[i], ring[(i + 1) % ring.size()], size_of(vertices_) - 1});
    }
    while (faces.notes.size() < faces.triangles.size()) faces.notes.push_back(fragment.note);
  }
  Ring way;
  for (const MeshEdge& seam : seams_) {
    way.clear();
    append_along(seam, way);
    way.push_back(seam.second);
    for (std::size_t i = 1; i < way.size(); ++i)
      faces.seams.push_back(undirected({way[i - 1], way[i]}));
  }
  std::ranges::sort(faces.seams);
  return faces;
}

}  // namespace clearway::detail
