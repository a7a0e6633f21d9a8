// The second pass of a batch, all in float. A group of 16 lanes shares a query, and each lane takes
// one box or one plane of a block, so the group reads a block in whole lines of memory.
#pragma once

#include "grid_pass.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct CellPassInput {
  SpaceView space;
  Batch batch;
  List<FloatQuery> float_queries;
  List<Index> for_trees;
};

/// The two groups of a warp share out so many float queries. With more, they are idle for less of
/// the time at the end, but a short list fills less of the device.
inline constexpr Index float_queries_per_warp = 32;

/// For positions, segments, or with 4 cubics. A cubic goes in stretches, as in `walk`.
template <Index Points>
class CellPass {
 public:
  using Pass = CellPassInput;
  static constexpr int phase_count = 3;
  /// Many segments meet no box of a cell, so a group with planes to test would wait too long.
  static constexpr bool waits = Points != 2;

  CLEARWAY_ON_DEVICE CellPass(const Pass& pass, Index warp, Index* taken)
      : pass_(pass),
        taken_(taken),
        first_float_query_(warp * float_queries_per_warp),
        end_float_query_(
            lesser(first_float_query_ + float_queries_per_warp, *pass.float_queries.length)),
        phase_(first_float_query_ < end_float_query_ ? choosing : done) {}

  CLEARWAY_ON_DEVICE int phase() const { return phase_; }
  CLEARWAY_ON_DEVICE bool is_done() const { return phase_ == done; }

  template <int Phase>
  CLEARWAY_ON_DEVICE void take() {
    if constexpr (Phase == choosing) choose();
    if constexpr (Phase == at_boxes) test_boxes();
    if constexpr (Phase == at_planes) test_planes();
  }

 private:
  static constexpr int choosing = 0;
  static constexpr int at_boxes = 1;
  static constexpr int at_planes = 2;
  static constexpr int done = 3;
  /// A cubic that needs more is left to the BVHs.
  static constexpr Index most_stretches = 24;

  /// Goes on with the float query's next stretch, or with the next float query.
  CLEARWAY_ON_DEVICE void choose() {
    if (float_query_ != nullptr && !(Points == 4 && next_stretch())) finish();
    if (float_query_ == nullptr) {
      const Index next = first_float_query_ + LaneGroup::take_ticket(taken_);
      if (next >= end_float_query_) {
        phase_ = done;
        return;
      }
      float_query_ = &pass_.float_queries.entries[next];
      needs_trees_ = float_query_->may_be_held;
      stretch_ = {float_query_->span.begin, float_query_->span.end, float_query_->span.end};
      stretches_ = 0;
    }
    aim();
    t_max_ = 1;
    waiting_ = {};
    block_ = 0;
    level_ = pass_.space.layout.levels.count - 1;
    if (pass_.space.layout.levels.count > 0) phase_ = at_boxes;
  }

  CLEARWAY_ON_DEVICE void aim() {
    if constexpr (Points == 4) {
      const Vec3f from = cubic_point(float_query_->points, stretch_.begin);
      // The float margin covers 32 roundings at the bounds' radius. The two ends and the parameters
      // take under 100.
      const float noise = 4 * static_cast<float>(pass_.space.layout.float_margin);
      ray_ = ball_ray(from, cubic_point(float_query_->points, stretch_.end) - from,
                      float_query_->bend * stretch_.width() * stretch_.width() + noise);
    } else if constexpr (Points == 2) {
      ray_ = ball_ray(float_query_->points[0], float_query_->points[1], 0);
    } else {
      ray_.from = float_query_->points[0];
    }
  }

  /// A stretch that was too thick is taken up again, shorter, from where it was stopped.
  CLEARWAY_ON_DEVICE bool next_stretch() {
    if (t_max_ == 1 && stretch_.is_last()) return false;
    if (++stretches_ == most_stretches) {
      needs_trees_ = true;
      return false;
    }
    t_max_ == 1 ? stretch_.pass() : stretch_.shrink_from(t_max_);
    return true;
  }

  CLEARWAY_ON_DEVICE void finish(const Hit& hit = {}) {
    const bool is_settled =
        hit.blocked() ? Points == 1 || pass_.batch.free != nullptr : !needs_trees_;
    LaneGroup::once([&] {
      is_settled ? pass_.batch.store(float_query_->query, hit)
                 : pass_.for_trees.add(float_query_->query);
    });
    float_query_ = nullptr;
    phase_ = choosing;
  }

  CLEARWAY_ON_DEVICE void test_boxes() {
    const SpaceView& space = pass_.space;
    const BoxBlock& boxes = space.arrays.boxes[space.layout.levels.first_block[level_] + block_];
    lanes_ = LaneGroup::ballot([&](Index lane) {
      return Points == 1 ? ScalarTests::box_overlaps(boxes, lane, ray_.from, ray_.from)
                         : ScalarTests::box_is_crossed(boxes, lane, ray_, t_max_);
    });
    walk_on();
  }

  /// One step of the walk that `any_cell` takes, to the next block of boxes or the next cell.
  CLEARWAY_ON_DEVICE void walk_on() {
    for (; lanes_ == 0 && (waiting_[0] | waiting_[1]) != 0; ++level_, block_ /= block_width) {
      lanes_ = static_cast<Index>(waiting_[0] & 0xFFFF);
      waiting_ = {waiting_[0] >> 16 | waiting_[1] << 48, waiting_[1] >> 16};
    }
    if (lanes_ == 0) {
      phase_ = choosing;
      return;
    }
    const Index child = block_ * block_width + lowest_bit(lanes_);
    lanes_ &= lanes_ - 1;
    if (level_ == 0) {
      cell_ = &pass_.space.arrays.cells[child];
      planes_ = cell_->blocks.first;
      clip_ = {{0, t_max_}, {0, t_max_}};
      phase_ = at_planes;
    } else {
      waiting_ = {waiting_[0] << 16 | lanes_, waiting_[1] << 16 | waiting_[0] >> 48};
      block_ = child;
      --level_;
      phase_ = at_boxes;
    }
  }

  /// Narrows the clip by one block. Its inner bound holds all of the ray's thickness.
  CLEARWAY_ON_DEVICE void clip_by(const PlaneBlock& planes) {
    const auto normal = [&](Index lane) {
      return Vec3f{planes.x[lane], planes.y[lane], planes.z[lane]};
    };
    if constexpr (Points == 1) {
      const auto any_beyond = [&](const Lanes& offsets) {
        return LaneGroup::ballot(
                   [&](Index lane) { return dot(normal(lane), ray_.from) > offsets[lane]; }) != 0;
      };
      if (any_beyond(planes.outer)) clip_.outer = {1, 0};
      if (any_beyond(planes.inner)) clip_.inner = {1, 0};
    } else {
      const auto clip_of = [&](Index lane) {
        const float height = dot(normal(lane), ray_.from);
        const float inverse = 1 / away_from_zero(dot(normal(lane), ray_.step));
        Clip own = clip_;
        ScalarTests::narrow(own.outer, planes.outer[lane] + ray_.radius - height, inverse);
        ScalarTests::narrow(own.inner, planes.inner[lane] - ray_.radius - height, inverse);
        return own;
      };
      clip_ = LaneGroup::combine(clip_of, [](const Clip& a, const Clip& b) {
        return Clip{{greater(a.outer.begin, b.outer.begin), lesser(a.outer.end, b.outer.end)},
                    {greater(a.inner.begin, b.inner.begin), lesser(a.inner.end, b.inner.end)}};
      });
    }
  }

  CLEARWAY_ON_DEVICE void test_planes() {
    if (planes_ < cell_->blocks.end()) clip_by(pass_.space.arrays.planes[planes_++]);
    if (!clip_.outer.empty()) {
      if (planes_ < cell_->blocks.end()) return;
      if (cell_->has_inner_bound() && !clip_.inner.empty()) {
        finish({0, cell_->obstacle, cell_->gripper_part});
        return;
      }
      // A thinner stretch may pass this cell or reach its inner bound, unless the band is as wide
      // anyway.
      const auto tolerance = static_cast<float>(pass_.space.layout.tolerance);
      if (Points == 4 && ray_.radius > greater(cell_->band / 2, tolerance)) {
        t_max_ = lesser(clip_.outer.begin, 0.999F);
      } else {
        needs_trees_ = true;
      }
    }
    walk_on();
  }

  const Pass& pass_;
  Index* taken_;  ///< Counts the float queries that the warp has taken.
  Index first_float_query_;
  Index end_float_query_;
  int phase_;

  const FloatQuery* float_query_ = nullptr;
  bool needs_trees_ = false;

  // The stretch.
  Stretch<float> stretch_{};
  Index stretches_ = 0;
  BallRay ray_{};
  float t_max_ = 1;  ///< It is clear of all cells so far up to here, or else `needs_trees_` is set.

  // The walk.
  std::array<std::uint64_t, 2> waiting_{};
  Index level_ = 0;
  Index block_ = 0;
  Index lanes_ = 0;

  // The cell.
  const Cell* cell_ = nullptr;
  Index planes_ = 0;
  Clip clip_{};
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
