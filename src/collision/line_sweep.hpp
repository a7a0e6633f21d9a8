// Discrete and continuous collision detection for a body that does not turn on its way: a `Sweep`
// or a `RotatedSweep`. Only surfaces are tested, and containment is left to the caller.
#pragma once

#include "collision/traversal.hpp"

namespace clearway::detail {

/// How near boxes must be for a test in float to take them as met.
CLEARWAY_HD inline float float_reach_of(const Sweep& sweep) {
  return static_cast<float>((sweep.reach + sweep.slack * slack_share::standoff) * float_round_up);
}

/// GJK's last direction is a unit vector only after a miss.
CLEARWAY_HD inline Vec3 unit_or_none(Vec3 direction) {
  return direction == Vec3{} ? direction : normalized(direction);
}

/// The keys of a sweep are the parameters at which it enters the boxes. Those of a pose are its
/// gaps to them, so that the box that it lies deepest in comes first.
template <class AnySweep, class Threads = OneThread>
class SweepKeys {
 public:
  CLEARWAY_HD SweepKeys(const AnySweep& sweep, Interval span)
      : sweep_(sweep),
        span_(span),
        moves_(!(sweep.step == Vec3{})),
        reach_(float_reach_of(sweep)),
        limit_(moves_ ? static_cast<float>((span.end - span.begin) * float_round_up) : reach_) {}

  CLEARWAY_HD float key_limit() const { return limit_; }

  template <class Keys>
  CLEARWAY_HD void set_keys(const Opening& opening, Keys& keys) const {
    const auto tests = opening.tests<std::is_same_v<AnySweep, Sweep>>(
        sweep_.at(span_.begin), rotation_of(sweep_), sum_of_absolutes(sweep_.step) + sweep_.reach);
    if (moves_) {
      tests.entries(opening.relative(sweep_.step, rotation_of(sweep_)), reach_, limit_, keys);
    } else {
      tests.gaps(keys);
    }
  }

  template <class Keys>
  CLEARWAY_HD void set_keys(const TileOpening& opening, Keys& keys) const {
    const TileTests tests = opening.tests(sweep_.at(span_.begin), rotation_of(sweep_), sweep_.step,
                                          unit_or_none(last_normal_));
    if (moves_) {
      tests.entries(opening.block, reach_, limit_, keys);
    } else {
      tests.gaps(opening.block, keys);
    }
  }

 protected:
  /// The first parameter that is left for a pair with this key.
  CLEARWAY_HD double begin_of(float key) const {
    return moves_ ? lesser(span_.begin + greater(key, 0.0F), span_.end) : span_.begin;
  }

  CLEARWAY_HD double first_touch(const NodeSum& sum, float key) {
    return sum.first_touch<Threads>(sweep_, rotation_of(sweep_), {begin_of(key), span_.end},
                                    last_normal_);
  }

  CLEARWAY_HD void end_at(double t) {
    span_.end = lesser(span_.end, t);
    if (moves_) limit_ = static_cast<float>((span_.end - span_.begin) * float_round_up);
  }

 private:
  const AnySweep& sweep_;
  Interval span_;
  bool moves_;
  float reach_;
  float limit_;
  Vec3 last_normal_{};  ///< Neighbouring pairs are mostly missed across the same plane.
};

template <class AnySweep, class Threads>
class ContactSearch : public SweepKeys<AnySweep, Threads> {
 public:
  CLEARWAY_HD ContactSearch(const AnySweep& sweep, Interval span, Want want, Hit& hit)
      : SweepKeys<AnySweep, Threads>(sweep, span),
        want_(want),
        hit_(hit),
        negligible_(sweep.slack * slack_share::skipped / greater(norm(sweep.step), sweep.slack)),
        small_size_(want == Want::first_conservative ? sweep.slack / 2 : 0) {
    this->end_at(hit.t);
  }

  CLEARWAY_HD double earliest_skipped() const { return earliest_skipped_; }

  CLEARWAY_HD Visit visit(NodePair /*pair*/, const NodeSum& sum, float key) {
    if (const double begin = this->begin_of(key); begin >= hit_.t - negligible_) {
      earliest_skipped_ = lesser(earliest_skipped_, begin);
      return Visit::pass;
    }
    // A thick chord comes near a great many small pieces, and a thinner one will follow anyway.
    const bool is_small = small_size_ > 0 && key > -far_away && sum.size() < small_size_;
    if (!is_small && !sum.is_worth_gjk()) return Visit::open;
    const double t = is_small ? this->begin_of(key) : this->first_touch(sum, key);
    if (t >= hit_.t) return Visit::pass;
    if (!is_small && !sum.is_leaf()) return Visit::open;
    hit_ = is_small ? Hit{t, some_part} : sum.hit_at(t);
    this->end_at(t);
    return decides(hit_, want_) ? Visit::stop : Visit::pass;
  }

 private:
  Want want_;
  Hit& hit_;
  double negligible_;
  double small_size_;  ///< Boxes that are smaller than this count as filled.
  double earliest_skipped_ = infinity;
};

/// Lowers `hit` to any earlier contact between the pieces below `root`. Returns the earliest
/// parameter that it left unexamined, which is at most `slack_share::skipped` of the slack before
/// the hit.
template <class Stack, class AnySweep>
CLEARWAY_HD double sweep_bvhs(const BodyPair& bodies, NodePair root, const AnySweep& sweep,
                              Interval span, Want want, Hit& hit) {
  ContactSearch<AnySweep, typename Stack::Threads> search(sweep, span, want, hit);
  traverse<Stack>(bodies, search, root);
  return search.earliest_skipped();
}

/// Calls `take(pair, t)` with the first parameter at which the sweep meets that pair of leaves,
/// until it returns false.
template <class AnySweep, class Take>
void visit_touched_pairs(const BodyPair& bodies, const AnySweep& sweep, const Take& take) {
  struct Search : SweepKeys<AnySweep> {
    const Take& take;

    Visit visit(NodePair pair, const NodeSum& sum, float key) {
      if (!sum.is_worth_gjk()) return Visit::open;
      const double t = this->first_touch(sum, key);
      if (t > 1) return Visit::pass;
      if (!sum.is_leaf()) return Visit::open;
      return take(pair, t) ? Visit::pass : Visit::stop;
    }
  };
  Search search{{sweep, {0, 1}}, take};
  traverse(bodies, search);
}

}  // namespace clearway::detail
