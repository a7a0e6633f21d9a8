#include "cspace/build/changed_parts.hpp"

namespace clearway::detail {
namespace {

/// For each part, its number in `former`, or `no_index`.
Vector<Index> former_parts(const Assembly& assembly, const Assembly& former) {
  Vector<Index> parts;
  for (const PartRecord& part : assembly.parts) {
    const Index twin =
        part.spans.nodes.count > 0 ? assembly.former_nodes[part.spans.nodes.first] : no_index;
    parts.push_back(twin != no_index ? former.body->nodes[twin].part : no_index);
  }
  return parts;
}

}  // namespace

void for_each_changed_pair(const Bodies& now, const Bodies& former, const VisitPartPair& visit) {
  const Vector<Index> grippers = former_parts(now.gripper, former.gripper);
  const Vector<Index> obstacles = former_parts(now.obstacles, former.obstacles);
  const std::size_t width = former.gripper.parts.size();
  Vector<bool> lasts(width * former.obstacles.parts.size());
  for (Index o = 0; o < obstacles.size(); ++o) {
    for (Index g = 0; g < grippers.size(); ++g) {
      if (grippers[g] != no_index && obstacles[o] != no_index &&
          is_listed(now.allowed, part_pair(g, o)) ==
              is_listed(former.allowed, part_pair(grippers[g], obstacles[o]))) {
        lasts[obstacles[o] * width + grippers[g]] = true;
      } else {
        visit(now, g, o);
      }
    }
  }
  for (std::size_t i = 0; i < lasts.size(); ++i) {
    if (!lasts[i]) visit(former, static_cast<Index>(i % width), static_cast<Index>(i / width));
  }
}

}  // namespace clearway::detail
