#include "body/body_copy.hpp"

namespace clearway::detail {
namespace {

template <class T>
std::span<T> within(Vector<T>& array, Range range) {
  return {array.data() + range.first, range.count};
}

}  // namespace

BodySpans spans_of(const BodyView& body) {
  BodySpans spans;
  BodySpans::zip([](Range& span, const auto& array) { span = {0, size_of(array)}; }, spans, body);
  return spans;
}

BodySpans PartCopier::copy(const BodyView& from, const BodySpans& spans, Index part) {
  Body& to = to_;
  BodySpans added;
  Body::zip_own([](auto source, Range span, auto& target,
                   Range& place) { place = append(target, slice(source, span)); },
                from, spans, to, added);
  Body::zip_shared(
      [&](auto source, Range span, auto& target, Range& place) {
        if (span.count == 0) return;
        const auto [known, is_new] = copied_.try_emplace(&source[span.first]);
        if (is_new || known->second.count != span.count)
          known->second = append(target, slice(source, span));
        place = known->second;
      },
      from, spans, to, added);
  const auto renumber = [&](Index& index, Range BodySpans::*array) {
    if (index != no_index) index += (added.*array).first - (spans.*array).first;
  };
  for (Range& bin : within(to.support_bins, added.support_bins))
    renumber(bin.first, &BodySpans::support_lists);
  for (Piece& piece : within(to.pieces, added.pieces)) {
    piece.part = part;
    renumber(piece.vertices.first, &BodySpans::vertices);
    renumber(piece.first_bin, &BodySpans::support_bins);
  }
  for (BvhNode& node : within(to.nodes, added.nodes)) {
    node.part = part;
    renumber(node.second_child, &BodySpans::nodes);
    renumber(node.piece, &BodySpans::pieces);
    renumber(node.inner, &BodySpans::pieces);
    renumber(node.cluster, &BodySpans::clusters);
    if (node.is_cluster()) renumber(node.block, &BodySpans::cluster_blocks);
    if (node.is_image()) renumber(node.block, &BodySpans::images);
  }
  for (Image& image : within(to.images, added.images)) {
    renumber(image.node, &BodySpans::nodes);
    for (ImageLevel& level : image.levels) {
      renumber(level.first_least, &BodySpans::depths);
      renumber(level.first_greatest, &BodySpans::depths);
      renumber(level.first_front, &BodySpans::fronts);
    }
  }
  for (Cluster& cluster : within(to.clusters, added.clusters))
    renumber(cluster.first_vertex, &BodySpans::cluster_vertices);
  for (Enclosure& enclosure : within(to.enclosures, added.enclosures)) {
    renumber(enclosure.tree.first, &BodySpans::triangle_trees);
    renumber(enclosure.first_triangle, &BodySpans::triangles);
    renumber(enclosure.first_vertex, &BodySpans::triangle_vertices);
  }
  for (Solid& solid : within(to.solids, added.solids)) {
    solid.part = part;
    renumber(solid.enclosures.first, &BodySpans::enclosures);
  }
  for (Anchor& anchor : within(to.anchors, added.anchors)) {
    anchor.part = part;
    renumber(anchor.node, &BodySpans::nodes);
  }
  return added;
}

void translate_part(Body& body, const BodySpans& spans, Vec3 shift) {
  for (Vec3& vertex : within(body.vertices, spans.vertices)) vertex = vertex + shift;
  for (BvhNode& node : within(body.nodes, spans.nodes)) node.box.centre = node.box.centre + shift;
  for (Cluster& cluster : within(body.clusters, spans.clusters))
    cluster.shift = cluster.shift + shift;
  for (Enclosure& enclosure : within(body.enclosures, spans.enclosures))
    enclosure.shift = enclosure.shift + shift;
  for (Anchor& anchor : within(body.anchors, spans.anchors)) {
    anchor.point = anchor.point + shift;
    anchor.shell_box = minkowski_sum(anchor.shell_box, {shift, shift});
  }
}

Index copy_piece(const PiecesView& from, Index index, Index part, Pieces& to) {
  Piece piece = from.pieces[index];
  const View<Range> bins = slice(from.support_bins, {piece.first_bin, piece.bin_count()});
  piece.part = part;
  piece.vertices = append(to.vertices, slice(from.vertices, piece.vertices));
  piece.first_bin = size_of(to.support_bins);
  for (const Range bin : bins)
    to.support_bins.push_back(append(to.support_lists, slice(from.support_lists, bin)));
  to.pieces.push_back(piece);
  return size_of(to.pieces) - 1;
}

}  // namespace clearway::detail
