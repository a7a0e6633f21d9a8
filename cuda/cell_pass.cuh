// The second pass of a batch, all in float. A warp takes a query through the cells.
#pragma once

#include "grid_pass.cuh"
#include "warp_tests.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// A ray that counts as within an inner bound only if all of its thickness is.
struct WholeBallRay : BallRay {};

CLEARWAY_HD inline float inner_pad(const WholeBallRay& ray, Vec3f /*normal*/) { return ray.radius; }

/// One position, one segment, or with 4 one cubic. That goes in stretches, as in `walk`.
template <Index Points>
class CellSearch {
 public:
  CLEARWAY_ON_DEVICE CellSearch(const SpaceView& space, const FloatQuery& query, bool wants_any)
      : space_(space),
        query_(query),
        takes_any_hit_(Points == 1 || wants_any),
        stretch_{query.span.begin, query.span.end, query.span.end} {
    for (Index count = 1; !search_stretch() && Points == 4; ++count) {
      if (t_max_ == 1 && stretch_.is_last()) return;
      if (count == most_stretches) {
        doubt_the_rest();
        return;
      }
      t_max_ == 1 ? stretch_.pass() : stretch_.shrink_from(t_max_);
    }
  }

  /// Whether `hit` is what the surfaces answer.
  CLEARWAY_ON_DEVICE bool is_settled() const {
    return doubt_.empty() || (hit_.blocked() && (takes_any_hit_ || hit_.t <= doubt_.begin));
  }
  CLEARWAY_ON_DEVICE const Hit& hit() const { return hit_; }
  /// Otherwise these parameters hold the first contact with a surface, if there is one.
  CLEARWAY_ON_DEVICE FloatInterval doubt() const {
    return {doubt_.begin, hit_.blocked() ? 1 : doubt_.end};
  }

 private:
  /// A cubic that needs more is left to the BVHs.
  static constexpr Index most_stretches = 24;

  CLEARWAY_ON_DEVICE BallRay ray_of_stretch() const {
    if constexpr (Points < 4) return ball_ray(query_.points[0], query_.points[1], 0);
    const Vec3f from = cubic_point(query_.points, stretch_.begin);
    // The float margin covers 32 roundings at the bounds' radius. The two ends and the parameters
    // take under 100.
    const float noise = 4 * static_cast<float>(space_.layout.float_margin);
    return ball_ray(from, cubic_point(query_.points, stretch_.end) - from,
                    query_.bend * stretch_.width() * stretch_.width() + noise);
  }

  /// Returns whether that ends the search.
  CLEARWAY_ON_DEVICE bool search_stretch() {
    const WholeBallRay ray{ray_of_stretch()};
    t_max_ = 1;
    return any_cell(
        space_,
        [&](const BoxBlock& block) {
          return Points == 1 ? WarpTests::boxes_overlapping(block, ray.from, ray.from)
                             : WarpTests::boxes_crossed(block, ray, t_max_);
        },
        [&](Index index) {
          const Cell& cell = space_.arrays.cells[index];
          const View<PlaneBlock> planes = slice(space_.arrays.planes, cell.blocks);
          if constexpr (Points == 1) {
            const Side side = WarpTests::locate(planes, ray.from);
            return side != Side::outside && enter(cell, side == Side::inner, 0, 0);
          } else {
            const Clip clip = WarpTests::clip(planes, ray, t_max_);
            if (clip.outer.empty()) return false;
            if (Points == 2 && cell.has_inner_bound()) return cross(cell, clip, ray.step);
            return enter(cell, !clip.inner.empty(), clip.outer.begin, ray.radius);
          }
        });
  }

  /// A segment enters the outer bound of a cell that has an inner bound.
  CLEARWAY_ON_DEVICE bool cross(const Cell& cell, const Clip& clip, Vec3f step) {
    if (clip.inner.empty()) {
      add_doubt(clip.outer);
      return false;
    }
    const Sweep sweep{{}, {step.x, step.y, step.z}, 0, contact_slack(space_.layout)};
    if (takes_any_hit_ || is_short(clip, sweep)) {
      t_max_ = clip.outer.begin;
      hit_ = {t_max_, cell.obstacle, cell.gripper_part};
    } else {
      t_max_ = clip.inner.begin;
      add_doubt({clip.outer.begin, 1});
    }
    return takes_any_hit_;
  }

  /// The stretch, which is `radius` thick, enters a cell's outer bound at the share `entry`.
  CLEARWAY_ON_DEVICE bool enter(const Cell& cell, bool is_deep, float entry, float radius) {
    if (is_deep && cell.has_inner_bound()) {
      if (takes_any_hit_) hit_ = {0, cell.obstacle, cell.gripper_part};
      doubt_the_rest();
      return true;
    }
    // A thinner stretch may pass this cell or reach its inner bound, unless the band is as wide
    // anyway.
    const auto tolerance = static_cast<float>(space_.layout.tolerance);
    if (Points == 4 && radius > greater(cell.band / 2, tolerance)) {
      t_max_ = lesser(entry, 0.999F);
      return false;
    }
    // Only another cell's inner bound could now spare the BVHs. That is rare beside a cell that has
    // none.
    if (takes_any_hit_ && cell.has_inner_bound()) {
      add_doubt({stretch_.begin, stretch_.end});
      return false;
    }
    doubt_the_rest();
    return true;
  }

  CLEARWAY_ON_DEVICE void doubt_the_rest() { add_doubt({stretch_.begin, stretch_.last}); }

  CLEARWAY_ON_DEVICE void add_doubt(FloatInterval span) {
    doubt_ = {lesser(doubt_.begin, span.begin), greater(doubt_.end, span.end)};
  }

  const SpaceView& space_;
  const FloatQuery& query_;
  bool takes_any_hit_;
  Stretch<float> stretch_;
  /// Up to this share, the stretch is clear of all cells so far or lies within `doubt_`.
  float t_max_ = 1;
  Hit hit_;
  FloatInterval doubt_{1, 0};
};

template <Index Points>
struct CellPass {
  SpaceView space;
  SurfaceAnswers answers;
  List<FloatQuery> listed;
  List<OpenQuery> for_trees;
  Index warps;  ///< The listed queries are dealt out to so many, in turn.

  CLEARWAY_ON_DEVICE void operator()(Index warp) const {
    const Index length = *listed.length;
    for (Index entry = warp; entry < length; entry += warps) {
      const FloatQuery& query = listed.entries[entry];
      const CellSearch<Points> search(space, query, answers.batch.free != nullptr);
      Warp::once([&] {
        if (search.is_settled()) {
          answers.store(query.query, search.hit(), query.may_be_held);
        } else {
          for_trees.add({query.query, query.may_be_held, true, search.doubt()});
        }
      });
    }
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
