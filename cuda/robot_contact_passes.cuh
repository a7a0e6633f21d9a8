// A robot's states and motions pass through four kernels. The first two are in float, with a thread
// for each step of a motion. Only a pair and a step that they leave in doubt go to the BVHs.
#pragma once

#include "joint_segment.cuh"
#include "kinematics/link_motion.hpp"
#include "link_balls.cuh"
#include "query_lists.cuh"
#include "warp_traversal.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// A motion is cut into steps between so many stations.
inline constexpr Index motion_stations = 16;

/// What the passes of one part of a batch share.
struct RobotPart {
  RobotDeviceView view;
  RobotBatch batch;
  FloatPose* poses;  ///< Each moving frame has one for every station of every query.
  /// Each query has a word for a contact that the balls prove, and then 16 bits for each pair, with
  /// the steps in doubt.
  std::uint64_t* findings;
  List<Index> for_trees;
  Index* taken;

  static constexpr std::uint64_t no_contact = ~std::uint64_t{0};
  static constexpr Index pairs_per_word = 64 / motion_stations;

  CLEARWAY_HD static Index words_for(std::size_t pairs) {
    return 1 + divide_up(static_cast<Index>(pairs), +pairs_per_word);
  }
  CLEARWAY_HD Index stations() const { return batch.states_per_query == 1 ? 1 : motion_stations; }

  CLEARWAY_ON_DEVICE FloatPose& pose(Index frame, Index station) const {
    return poses[(frame - 1) * batch.count * stations() + station];
  }
  CLEARWAY_ON_DEVICE FloatPose pose_or_base(Index frame, Index station) const {
    return frame == base_frame ? FloatPose{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {}}
                               : pose(frame, station);
  }

  CLEARWAY_ON_DEVICE std::uint64_t* findings_of(Index query) const {
    return findings + std::size_t{query} * words_for(view.pairs.size());
  }
  CLEARWAY_ON_DEVICE void add_doubt(Index query, Index pair, Index step) const {
    AtomicWrites::add(findings_of(query) + 1 + pair / pairs_per_word,
                      std::uint64_t{1} << (pair % pairs_per_word * motion_stations + step));
  }
  CLEARWAY_ON_DEVICE Index steps_in_doubt(Index query, Index pair) const {
    const std::uint64_t word = findings_of(query)[1 + pair / pairs_per_word];
    return static_cast<std::uint16_t>(word >> pair % pairs_per_word * motion_stations);
  }

  CLEARWAY_ON_DEVICE RobotContact contact(double t, const DevicePair& pair, Index obstacle) const {
    const auto number_of = [&](Index link) { return static_cast<int>(view.links[link].number); };
    if (pair.is_self()) return {t, Contact::none, number_of(pair.link), number_of(pair.other)};
    return {t, static_cast<int>(obstacle), number_of(pair.link)};
  }
};

/// What answers a query whose links meet nothing.
CLEARWAY_ON_DEVICE inline RobotContact end_of(const JointSegment& segment) {
  return segment.exit() <= 1 ? RobotContact{segment.exit(), Contact::out_of_bounds}
                             : RobotContact{};
}

/// Forward kinematics for one station, within `float_joint_rounding`. It also clears the findings.
struct KinematicsPass {
  RobotPart part;

  CLEARWAY_ON_DEVICE void operator()(Index station) const {
    const Index query = station / part.stations();
    const Index own = station % part.stations();
    if (station == 0) *part.for_trees.length = *part.taken = 0;
    for (Index i = own; i < RobotPart::words_for(part.view.pairs.size()); i += part.stations())
      part.findings_of(query)[i] = i == 0 ? +RobotPart::no_contact : 0;
    const JointSegment segment(part.batch, query, part.view.ranges);
    if (segment.is_out_of_bounds()) return;
    for (Index i = 0; i < part.view.joints.size(); ++i) {
      const MovingJoint& joint = part.view.joints[i];
      const double value = segment.value_of(joint, own * (1.0 / (motion_stations - 1)));
      FloatPose pose = part.pose_or_base(joint.parent, station).after(part.view.origins[i]);
      if (joint.slides) {
        pose.origin = pose.origin + pose.z * static_cast<float>(value);
      } else {
        const float sine = std::sin(within_half_a_turn(value));
        const float cosine = std::cos(within_half_a_turn(value));
        pose = {pose.x * cosine + pose.y * sine, pose.y * cosine - pose.x * sine, pose.z,
                pose.origin};
      }
      part.pose(i + 1, station) = pose;
    }
  }
};

/// The balls of all pairs, at a state or over the step that begins at a station.
template <bool Moves>
struct BallPass {
  RobotPart part;

  CLEARWAY_ON_DEVICE void operator()(Index station) const {
    constexpr Index steps = motion_stations - 1;
    const RobotDeviceView& view = part.view;
    const Index query = station / part.stations();
    const Index step = station % part.stations();
    const JointSegment segment(part.batch, query, view.ranges);
    if (step == steps || segment.is_out_of_bounds()) return;
    const Interval span{step * (1.0 / steps), (step + 1) * (1.0 / steps)};
    for (Index i = 0; i < view.pairs.size(); ++i) {
      const DevicePair& pair = view.pairs[i];
      if (!pair.table.empty() && pair.table[0].is_free_along(segment, span)) continue;
      const double acceleration = Moves ? pair.chain.acceleration(view.joints, segment) : 0;
      const LinkBalls<Moves> balls(
          view, view.links[pair.link], pose_of(pair, station), pose_of(pair, station + Moves),
          static_cast<float>(acceleration * (float_round_up / (8 * steps * steps))));
      Index obstacle = 0;
      const BallVerdict verdict =
          pair.is_self() ? balls.against(view.links[pair.other]) : balls.among_obstacles(obstacle);
      if (verdict == BallVerdict::blocked && (!Moves || wants_any(part.batch.want()))) {
        AtomicWrites::lower(part.findings_of(query), std::uint64_t{i} << 32 | obstacle);
        return;
      }
      if (verdict != BallVerdict::free) part.add_doubt(query, i, step);
    }
  }

 private:
  CLEARWAY_ON_DEVICE FloatPose pose_of(const DevicePair& pair, Index station) const {
    const FloatPose& own = part.pose(part.view.links[pair.link].place.frame, station);
    if (!pair.is_self()) return own;
    return part.pose_or_base(part.view.links[pair.other].place.frame, station).sees(own);
  }
};

/// Answers the queries that need no BVH, and lists the rest. It also finds those that start with
/// one body inside another, where no surfaces need meet.
struct SortingPass {
  RobotPart part;

  CLEARWAY_ON_DEVICE void operator()(Index query) const {
    const RobotDeviceView& view = part.view;
    const JointSegment segment(part.batch, query, view.ranges);
    RobotContact contact = end_of(segment);
    bool is_open = false;
    if (const std::uint64_t proved = *part.findings_of(query); proved != RobotPart::no_contact) {
      contact = part.contact(0, view.pairs[proved >> 32], static_cast<Index>(proved));
    } else if (!segment.is_out_of_bounds()) {
      for (Index i = 0; i < view.pairs.size(); ++i) {
        const DevicePair& pair = view.pairs[i];
        const Index steps = part.steps_in_doubt(query, i);
        if (const Hit held = held_at_start(pair, segment, (steps & 1) != 0); held.blocked()) {
          part.batch.store(query, part.contact(0, pair, held.fixed_part));
          return;
        }
        is_open = is_open || steps != 0;
      }
    }
    part.batch.store(query, contact);
    if (is_open) part.for_trees.add(query);
  }

 private:
  /// The balls hold a link's inside, but the obstacles' boxes hold only their surfaces.
  CLEARWAY_ON_DEVICE Hit held_at_start(const DevicePair& pair, const JointSegment& segment,
                                       bool is_in_doubt) const {
    if (!is_in_doubt && (pair.is_self() || part.view.obstacles.solids.empty())) return {};
    const BodyPair bodies = part.view.bodies_of(pair);
    return bodies.has_solids() ? either_inside(bodies, start_pose(part.view, pair, segment))
                               : Hit{};
  }
};

/// Each warp takes listed queries until there are none, and overrules their answer with a contact.
template <bool Moves>
struct RobotTreePass {
  RobotPart part;

  CLEARWAY_ON_DEVICE void operator()(Index /*warp*/) const {
    for (Index entry = 0; (entry = Warp::take_ticket(part.taken)) < *part.for_trees.length;)
      answer(part.for_trees.entries[entry]);
  }

 private:
  CLEARWAY_ON_DEVICE void answer(Index query) const {
    const JointSegment segment(part.batch, query, part.view.ranges);
    Hit first;
    for (Index i = 0; i < part.view.pairs.size() && !decides(first, part.batch.want()); ++i) {
      const Index steps = part.steps_in_doubt(query, i);
      if (steps == 0) continue;
      const DevicePair& pair = part.view.pairs[i];
      const Hit hit = hit_of(pair, segment, steps, first.t);
      if (!hit.blocked() || hit.t >= first.t) continue;
      first = hit;
      Warp::once([&] {
        part.batch.store(query, part.contact(hit.t * segment.share(), pair, hit.fixed_part));
      });
    }
  }

  /// A contact from `limit` on does not matter.
  CLEARWAY_ON_DEVICE Hit hit_of(const DevicePair& pair, const JointSegment& segment,
                                [[maybe_unused]] Index steps, [[maybe_unused]] double limit) const {
    const RobotDeviceView& view = part.view;
    const BodyPair bodies = view.bodies_of(pair);
    const Threshold threshold = view.threshold_of(pair);
    if constexpr (Moves) {
      const DeviceLink& link = view.links[pair.link];
      const LinkMotion motion(view.joints, pair.chain, segment, link.place.offset,
                              view.fixed_offset_of(pair), link.radius);
      Hit hit;
      while (steps != 0 && !hit.blocked()) {
        // Steps that follow each other are walked as one.
        const Index begin = lowest_bit(steps);
        const Index end = begin + lowest_bit(~(steps >> begin));
        steps = steps >> end << end;
        const Interval span{begin / (motion_stations - 1.0),
                            lesser(end / (motion_stations - 1.0), limit)};
        if (span.begin >= limit) break;
        hit = walk_surfaces(InlinedBvh{}, bodies, motion, span, threshold, part.batch.want());
      }
      return hit;
    } else {
      return sweep_surfaces(InlinedBvh{}, bodies,
                            resting_at(start_pose(view, pair, segment), threshold), {0, 0},
                            Want::any_contact);
    }
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
