// What every collision query takes and gives. Queries work in the frame of the fixed body, so a
// body that moves too can be the fixed one, if the other's motion is given relative to it.
#pragma once

#include "body/body.hpp"
#include "util/part_pair.hpp"

namespace clearway::detail {

struct WaitingPair;

/// On a GPU, the traversal stacks of all warps lie one after another.
struct StackPool {
  WaitingPair* pairs = nullptr;
  Index depth = 0;
};

/// Two bodies, each in its own frame.
struct BodyPair {
  BodyView moving;
  BodyView fixed;
  View<PartPair> allowed{};  ///< These parts may touch. The list is sorted.
  StackPool stacks{};

  CLEARWAY_HD bool has_solids() const { return !moving.solids.empty() || !fixed.solids.empty(); }
  CLEARWAY_HD bool allows(Index moving_part, Index fixed_part) const {
    return is_listed(allowed, part_pair(moving_part, fixed_part));
  }
};

/// One item from each body's BVH. By default, these are the roots.
struct NodePair {
  Index moving = 0;
  Index fixed = 0;

  bool operator==(const NodePair&) const = default;
};

/// Stands for the part of a hit, where the query did not ask which one it is.
inline constexpr Index some_part = no_index - 2;

/// A contact at the parameter `t` of a motion, or none.
struct Hit {
  double t = infinity;
  Index fixed_part = no_index;
  Index moving_part = no_index;

  CLEARWAY_HD bool blocked() const { return fixed_part != no_index; }
};

/// What a query asks for. A conservative answer may report a contact where a table is only in
/// doubt, which saves GJK.
enum class Want {
  any_contact,
  first_contact,
  /// The hit is no later than the first contact.
  first_conservative,
  any_conservative,
};

CLEARWAY_HD inline bool wants_any(Want want) {
  return want == Want::any_contact || want == Want::any_conservative;
}

/// Whether nothing that is found later could change the answer.
CLEARWAY_HD inline bool decides(const Hit& hit, Want want) {
  return hit.blocked() && (wants_any(want) || hit.t == 0);
}

}  // namespace clearway::detail
