// Points and segments against the two hull trees. They decide any query alone, and settle what
// cells leave open. Containment is left to the caller.
#pragma once

#include "collision/descent.hpp"

namespace clearway::detail {

/// How near boxes must be for a test in float to take them as met.
CLEARWAY_HD inline float float_reach_of(const Sweep& sweep) {
  return static_cast<float>((sweep.reach + sweep.slack * slack_share::standoff) * float_round_up);
}

/// The keys of a sweep are the parameters at which it enters the boxes. Those of a position are its
/// gaps to them, so that the box that it lies deepest in comes first.
class SweepKeys {
 public:
  CLEARWAY_HD SweepKeys(const Sweep& sweep, Interval span)
      : sweep_(sweep),
        span_(span),
        moves_(!(sweep.step == Vec3{})),
        reach_(float_reach_of(sweep)),
        limit_(moves_ ? static_cast<float>((span.end - span.begin) * float_round_up) : reach_) {}

  CLEARWAY_HD float key_limit() const { return limit_; }

  CLEARWAY_HD void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift,
                            Lanes& keys) const {
    const BoxSums sums(item.box(), block, sweep_.at(span_.begin) - shift,
                       sum_of_absolutes(sweep_.step) + sweep_.reach);
    moves_ ? sums.entries(to_float(sweep_.step), reach_, limit_, keys) : sums.gaps(keys);
  }

 protected:
  /// The part of the span that is left for a pair with this key.
  CLEARWAY_HD Interval span_from(float key) const {
    return {moves_ ? lesser(span_.begin + greater(key, 0.0F), span_.end) : span_.begin, span_.end};
  }

  CLEARWAY_HD void end_at(double t) {
    span_.end = lesser(span_.end, t);
    if (moves_) limit_ = static_cast<float>((span_.end - span_.begin) * float_round_up);
  }

  const Sweep& sweep_;

 private:
  Interval span_;
  bool moves_;
  float reach_;
  float limit_;
};

class ContactSearch : public SweepKeys {
 public:
  CLEARWAY_HD ContactSearch(const Sweep& sweep, Interval span, Want want, Hit& hit)
      : SweepKeys(sweep, span),
        want_(want),
        hit_(hit),
        negligible_(sweep.slack * slack_share::skipped / greater(norm(sweep.step), sweep.slack)) {
    end_at(hit.t);
  }

  CLEARWAY_HD double earliest_skipped() const { return earliest_skipped_; }

  CLEARWAY_HD Visit visit(NodePair /*pair*/, const NodeSum& sum, float key) {
    const Interval span = span_from(key);
    if (span.begin >= hit_.t - negligible_) {
      earliest_skipped_ = lesser(earliest_skipped_, span.begin);
      return Visit::pass;
    }
    if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
    const double t = sum.first_touch(sweep_, span, last_normal_);
    if (t >= hit_.t) return Visit::pass;
    if (!sum.is_leaf()) return Visit::open;
    hit_ = sum.hit_at(t);
    end_at(t);
    return wants_any(want_) || t == 0 ? Visit::stop : Visit::pass;
  }

 private:
  Want want_;
  Hit& hit_;
  double negligible_;
  double earliest_skipped_ = infinity;
  Vec3 last_normal_{};  ///< Neighbouring pairs are mostly missed across the same plane.
};

/// Lowers `hit` to any earlier contact between the pieces below `root`. Returns the earliest
/// parameter that it left unexamined, which is at most `slack_share::skipped` of the slack before
/// the hit.
template <class Stack = OwnStack>
CLEARWAY_HD double sweep_trees(const BodyPair& bodies, NodePair root, const Sweep& sweep,
                               Interval span, Want want, Hit& hit) {
  ContactSearch search(sweep, span, want, hit);
  descend<Stack>(bodies, search, root);
  return search.earliest_skipped();
}

/// Calls `take(pair, t)` with the first parameter at which the sweep meets that pair of leaves,
/// until it returns false.
template <class Take>
void visit_touched_pairs(const BodyPair& bodies, const Sweep& sweep, const Take& take) {
  struct Search : SweepKeys {
    const Take& take;
    Vec3 last_normal{};

    Visit visit(NodePair pair, const NodeSum& sum, float key) {
      if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
      const double t = sum.first_touch(sweep_, span_from(key), last_normal);
      if (t > 1) return Visit::pass;
      if (!sum.is_leaf()) return Visit::open;
      return take(pair, t) ? Visit::pass : Visit::stop;
    }
  };
  Search search{{sweep, {0, 1}}, take};
  if (!bodies.obstacles.nodes.empty()) descend(bodies, search);
}

}  // namespace clearway::detail
