#include "cspace/simd/turn_kernels.hpp"

#include "collision/screened_queries.hpp"
#include "cspace/query/wrist_queries.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cspace/simd/turn_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "cspace/simd/simd_grid-inl.hpp"
#include "cspace/simd/simd_slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.
struct TurnTests : SliceTests {
  HWY_FLATTEN HWY_NOINLINE static Hit turned_contact(const BodyPair& bodies, NodePair root,
                                                     const Sweep& sweep, const Rotation& turn) {
    return detail::turned_contact(bodies, root, sweep, turn);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit sweep_turning(const BodyPair& bodies, NodePair root,
                                                    const TurningSweep& sweep, Interval span,
                                                    Want want) {
    return detail::sweep_turning(bodies, root, sweep, span, want);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit screened_contact(const TurnView& view, const Sweep& sweep,
                                                       const Rotation& turn, Want want) {
    return detail::screened_contact<TurnTests>(view.proxy, view.space.bodies, sweep, turn, want);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit screened_sweep(const TurnView& view,
                                                     const TurningSweep& sweep, Interval span,
                                                     Want want) {
    return detail::screened_sweep<TurnTests>(view.proxy, view.space.bodies, sweep, span, want);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit query(const TurnView& view, const TurningPath& path,
                                            Want want, double margin) {
    return TurnQuery<TurnTests>(view, path, margin).run(want);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit settle_bands(const TurnView& view, const TurningPath& path,
                                                   Want want, double margin,
                                                   const BandList& bands) {
    return TurnQuery<TurnTests>(view, path, margin).settle_bands(bands, {}, want);
  }

  HWY_FLATTEN HWY_NOINLINE static bool is_free_by_probe(const TurnView& view, const Vec4& pose) {
    return !TurnQuery<TurnTests>(view, {}, 0).probe(pose, Want::any_contact).blocked();
  }

  HWY_FLATTEN HWY_NOINLINE static bool is_free_in_mixed_voxel(const TurnView& view,
                                                              const Vec4& pose) {
    return detail::is_free_in_mixed_voxel<TurnTests>(view, pose);
  }

  HWY_FLATTEN HWY_NOINLINE static bool strand_meets(const TurnView& view, const Vec4& pose,
                                                    const SliceCell& cell) {
    return view.slices.strands.meet(cell.gripper, cell.obstacle,
                                    pose.position - view.space.layout.centre,
                                    view.wrist.at(pose.angle));
  }

  HWY_FLATTEN HWY_NOINLINE static Hit settle_pose(const TurnView& view, const Vec4& pose,
                                                  double margin, std::span<const SliceCell*> bands,
                                                  bool may_be_held) {
    return detail::settle_pose<TurnTests>(view, pose, margin, bands, may_be_held);
  }

  HWY_FLATTEN HWY_NOINLINE static GridFinding check_on_slices(const TurnView& view, View<Vec4> p) {
    if (view.slices.shape.per_radian == 0 || p.size() > 4) return {};
    if (p.size() == 4) return look_along<3>(view, {p[0], p[1], p[2], p[3]});
    if (p.size() == 3) return look_along<2>(view, {p[0], p[1], p[2]});
    return look_along<1>(view, {p[0], p.back()});
  }

  /// As `check_on_grid`, with the slices as a fourth axis.
  template <int Degree>
  static GridFinding look_along(const TurnView& view, const std::array<Vec4, Degree + 1>& control) {
    const SliceShape& shape = view.slices.shape;
    const double turns = shape.turns_before(shape.place_of(control[0].angle));
    GridWalk<Degree> walk(view.space.layout.bounds, shape.grid,
                          [&](int k) { return control[k].position; });
    std::array<Vec3f, Degree + 1> slices{};
    for (int k = 0; k <= Degree; ++k) {
      const double place = shape.place_of(control[k].angle) - turns;
      if (std::fabs(place) > SliceShape::most_in_float) return {};
      slices[k].x = static_cast<float>(place);
      if (k > 0) walk.allow_for(std::fabs(slices[k].x - slices[k - 1].x));
    }
    return walk.run(SlicesAlong<Degree>{view.slices, slices});
  }
};

HWY_FLATTEN bool pose_is_free(const TurnView& view, const Vec4& pose) {
  return detail::pose_is_free<TurnTests>(view, pose);
}

HWY_FLATTEN bool wrist_segment_is_free(const TurnView& view, const Vec4& from, const Vec4& to,
                                       Want want, double margin) {
  return detail::segment_is_free<TurnTests>(view, from, to, want, margin);
}

bool is_free_at(const TurnView& view, const Sweep& sweep, const Rotation& turn) {
  return !probe_trees<TurnTests>(view, sweep, turn, Want::any_contact).blocked();
}

bool path_keeps_distance(const TurnView& view, const TurningPath& path, double distance,
                         double slack) {
  return !TurnQuery<TurnTests>(view, path, distance - view.space.layout.clearance)
              .sweep_surfaces({0, 1}, slack, Want::any_contact)
              .blocked();
}

HWY_FLATTEN NearestPair nearest_turned_pair(const BodyPair& bodies, Vec3 position,
                                            const Rotation& turn, double slack, double limit) {
  TurnedNearestSearch search(bodies, position, turn, slack, limit);
  if (!bodies.obstacles.nodes.empty()) descend(bodies, search);
  return search.best();
}

HWY_FLATTEN void touched_turned_pairs(const BodyPair& bodies, const Sweep& sweep,
                                      const Rotation& turn,
                                      const std::function<bool(NodePair, const NodeSum&)>& take) {
  visit_turned_contacts(bodies, {0, 0}, sweep, turn, take);
}

const TurnKernels* kernels_for_turning() {
  static const TurnKernels table{pose_is_free,        wrist_segment_is_free, is_free_at,
                                 TurnTests::query,    path_keeps_distance,   nearest_turned_pair,
                                 touched_turned_pairs};
  return &table;
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace clearway::detail {

HWY_EXPORT(kernels_for_turning);

const TurnKernels& turn_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels_for_turning)(); }

}  // namespace clearway::detail
#endif
