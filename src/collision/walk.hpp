// Continuous collision detection along any motion, by adaptive subdivision. Each stretch is swept
// as its chord, thickened to hold it. What that passes is free, and where it stops, the walk goes
// on in shorter stretches.
#pragma once

#include "collision/body_pair.hpp"
#include "collision/sweep.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

/// The stretch that a walk has come to. All before it is free.
template <class Real>
struct Stretch {
  Real begin;
  Real end;
  Real last;  ///< The walk ends here.

  CLEARWAY_HD Real width() const { return end - begin; }
  CLEARWAY_HD Real at(Real share) const { return lesser(begin + share * width(), end); }
  CLEARWAY_HD bool is_last() const { return end == last; }

  /// Goes on after a free stretch, with one that is twice as long.
  CLEARWAY_HD void pass() { *this = {end, lesser(end + 2 * width(), last), last}; }

  /// Goes on from the share at which it was stopped, with one that is a quarter as long.
  CLEARWAY_HD void shrink_from(Real share) {
    *this = {at(share), lesser(at(share) + width() / 4, last), last};
  }
};

/// A stretch whose parameters are this close is taken as it is, since some 100 roundings of a
/// parameter would make it empty. Its chord is still thickened to hold it.
inline constexpr double least_stretch = 1e-14;

/// The first parameter within `span`, or any, at which a motion meets a surface. A contact may lie
/// up to 1.4 slacks beyond the reach. `test(sweep, want)` gives the hit of a chord.
/// `is_blocked(interval)` may end a yes or no early, with a contact that it finds there.
template <class Motion, class Test, class IsBlocked>
CLEARWAY_HD Hit walk(const Motion& motion, Interval span, Threshold threshold, Want want,
                     const Test& test, const IsBlocked& is_blocked) {
  const double straight = threshold.slack * (share::chord / share::contact);
  for (Stretch<double> stretch{span.begin, span.end, span.end};;) {
    auto chord = motion.chord({stretch.begin, stretch.end}, wants_any(want) ? straight : 0);
    const bool is_final = chord.deviation <= straight || stretch.width() < least_stretch;
    chord.sweep.reach += threshold.reach + chord.deviation;
    chord.sweep.slack = threshold.slack + (is_final ? 0 : 2 * chord.deviation);
    Hit hit = test(chord.sweep, is_final ? want : Want::first_conservative);
    if (!hit.blocked()) {
      if (stretch.is_last()) return {};
      stretch.pass();
    } else if (is_final) {
      hit.t = stretch.at(hit.t);
      return hit;
    } else if (wants_any(want) && is_blocked(Interval{stretch.at(hit.t), stretch.end})) {
      return {0, some_part};
    } else {
      stretch.shrink_from(hit.t);
    }
  }
}

template <class Motion, class Test>
CLEARWAY_HD Hit walk(const Motion& motion, Interval span, Threshold threshold, Want want,
                     const Test& test) {
  return walk(motion, span, threshold, want, test, [](Interval /*doubt*/) { return false; });
}

}  // namespace clearway::detail
