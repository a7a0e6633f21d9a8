// How the user's tolerance is shared out, as fractions of it. Every share errs toward blocked.
#pragma once

namespace clearway::detail::share {

/// How far nearly convex shells may lie from the hulls that stand for them, in two bodies together.
inline constexpr double hulls = 0.9;
/// One body's own share of that. Any two bodies that keep to it meet within one tolerance.
inline constexpr double body_hulls = hulls / 2;
/// The most of it that a gripper may take if it is the only body that moves. Its shells meet every
/// obstacle, so each that becomes a hull speeds up every query.
inline constexpr double gripper_hulls = 0.87;
/// How far welding may move a vertex. Costs twice that, in each body.
inline constexpr double weld = 0.003;
/// How far a vertex may lie off the flat polygon it joins. Costs twice that, in each body.
inline constexpr double flatness = 0.003;
/// How far short of a contact a query may stop.
inline constexpr double contact = 0.05;
/// How far a curve may stray from the chord that stands in for it. Costs twice that.
inline constexpr double chord = 0.01;

static_assert(hulls + 4 * weld + 4 * flatness + contact + 2 * chord < 1);

/// What a planned segment keeps to spare. It is more than a query may add to the clearance, so no
/// later query on a part of the segment can come out blocked.
inline constexpr double path_margin = 0.25;
static_assert(path_margin > contact + 2 * chord);

/// The diameter at which the complete planner gives up on a region in which a segment failed.
inline constexpr double smallest_region = 0.5;
// That segment came within the margin and two contact slacks of a cell as it is built. So the
// region holds no position with twice the tolerance to spare, which is what makes the planner
// complete.
static_assert(hulls + 4 * weld + 4 * flatness + path_margin + 2 * contact + smallest_region < 2);

}  // namespace clearway::detail::share

/// How the contact slack, `share::contact` of the tolerance, is shared out in turn.
namespace clearway::detail::slack_share {

/// A ray is stopped this far short of a set, and boxes are widened by as much. That absorbs
/// rounding, and keeps the direction to the set well defined.
inline constexpr double standoff = 0.125;
/// GJK reports a contact once it has a point of the set this near. What it has over `standoff` lets
/// the iteration end on a curved set.
inline constexpr double touch = 0.75;
/// A traversal of the BVHs does not look for a contact that could be only this much earlier than a
/// known one. It moves the known one back instead.
inline constexpr double skipped = 0.125;
static_assert(standoff < touch && touch + skipped <= 1);

/// Conservative advancement reports a contact once a gap is no more than this beyond the standoff,
/// so each of its steps has at least that much to use.
inline constexpr double least_advance = 0.375;
/// How much too small it may measure a gap, besides a half of what it has to use.
inline constexpr double advance_error = 0.25;
static_assert(standoff + least_advance * 3 / 2 + advance_error < 1);

/// A segment that crosses a cell's band into its inner bound is stopped where it enters the band,
/// with no GJK, if the square of that crossing's length is at most this many squared slacks.
inline constexpr double short_crossing_squared = 0.75;
static_assert(short_crossing_squared <= (1 - skipped) * (1 - skipped));

// The proof of no path takes a region for blocked when all its corners are within one slack of a
// cell.

/// How much too large a corner's distance from the cell may be measured.
inline constexpr double corner_error = 0.125;
/// How far outside the cell a region is cut.
inline constexpr double tangent_offset = 0.5;
/// A cut must leave this much of the region on either side, or it would make a sliver.
inline constexpr double least_cut = 0.125;
// So the corners that a cut makes on a flat face pass, and a corner that fails is cut off.
static_assert(tangent_offset + corner_error < 1 && tangent_offset + least_cut < 1 - corner_error);

}  // namespace clearway::detail::slack_share
