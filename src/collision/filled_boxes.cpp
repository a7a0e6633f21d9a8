#include "collision/filled_boxes.hpp"

#include <algorithm>

#include "body/bvh_item.hpp"
#include "collision/gjk.hpp"

namespace clearway::detail {
namespace {

bool fills_shares(const BvhItem& leaf, Vec3f shares) {
  const OrientedBox& box = leaf.node().box;
  const Vec3 half = scaled(box.half, {shares.x, shares.y, shares.z});
  const double reach = leaf.rounding() + whole_fill_error;
  for (const Vec3& corner : corners_of({box.centre, box.axes, half})) {
    const Separation gap =
        separation([&](Vec3 direction) { return leaf.support_point(direction); }, 0,
                   first_direction(box.centre, corner), corner, whole_fill_error / 2, reach);
    if (!(gap.at_most <= reach)) return false;
  }
  return true;
}

}  // namespace

FilledBoxes::FilledBoxes(const BodyView& body, const FilledBoxes& former, View<Index> former_nodes)
    : choices_(body.nodes.size(), shares.size()) {
  // Each search takes some 30 runs of GJK. Further leaves get a box only if they are one.
  int searches_left = 1000;
  for (Index index = 0; index < body.nodes.size(); ++index) {
    const BvhNode& node = body.nodes[index];
    if (!node.is_leaf()) continue;
    if (!former_nodes.empty() && former_nodes[index] != no_index) {
      choices_[index] = former.choices_[former_nodes[index]];
    } else if (node.fill == Fill::wholly) {
      choices_[index] = 0;
    } else if (body.pieces[node.piece].kind != PieceKind::polygon && searches_left > 0) {
      --searches_left;
      const auto fits = [&](Vec3f own) { return fills_shares(BvhItem(body, index), own); };
      choices_[index] = static_cast<std::uint8_t>(
          std::find_if(shares.begin() + 1, shares.end(), fits) - shares.begin());
    }
  }
}

}  // namespace clearway::detail
