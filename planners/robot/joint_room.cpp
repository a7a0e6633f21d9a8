#include "planners/robot/joint_room.hpp"

#include <random>

#include "planners/robot/joint_search.hpp"
#include "planners/robot/tightening.hpp"
#include "planners/sampling/shortener.hpp"
#include "planners/search/widener.hpp"

namespace clearway::detail {
namespace {

/// The room around a robot's path, for the `Widener`. That measures in metres, so each joint is
/// scaled by about how far it moves the robot. The scales are powers of two, and so exact.
class JointRoom {
 public:
  using Point = Joints;

  JointRoom(const JointCoordinates& plain, std::uint32_t seed, const StopTest& stop)
      : plain_(plain), space_(plain.space()), scales_(space_.levers()), seed_(seed), stop_(stop) {
    // A lever holds for the worst state. No joint counts for so little that it would swing.
    const double least = greater(lesser(space_.link_size(), scales_.maxCoeff()), 1e-6);
    for (double& scale : scales_)
      scale = std::exp2(std::round(std::log2(greater(scale, least) / 2)));
  }

  double gap(const Joints& from, const Joints& to) const { return scaled(to - from).norm(); }
  Joints between(const Joints& from, const Joints& to, double share) const {
    return clamped_to(plain_, from + (to - from) * share);
  }
  Joints position_of(const Joints& state) const { return scaled(state); }

  bool is_free(const Joints& from, const Joints& to) const { return plain_.is_free(from, to); }
  bool has_margin(const Joints& from, const Joints& to, double margin) const {
    return !space_.widened(margin).blockage(from, to).blocked();
  }
  bool is_wide(const Joints& from, const Joints& to, double margin) const {
    return has_margin(from, to, margin);
  }
  double distance(const Joints& state, double limit) const {
    return space_.nearest(state, limit).distance;
  }

  Spot<Joints> climb(const Joints& state, const Joints& axis, double target) const {
    // Most links move less than the scales say.
    constexpr double reach = 6;
    const Surroundings<any_count> around{
        scaled(plain_.least()), scaled(plain_.most()),
        [&](const Joints& place, double limit) {
          const auto [distance, gradient] = space_.nearest(unscaled(place), limit);
          return std::pair(distance, unscaled(gradient));
        },
        [&](const Joints& from, const Joints& to) { return is_free(unscaled(from), unscaled(to)); },
        reach};
    const auto [place, distance] = detail::climb(around, scaled(state), axis, target);
    return {unscaled(place), distance};
  }

  Vector<Joints> wide_path(const Joints& from, const Joints& to, double margin) const {
    constexpr Index samples = 1500;
    return search_quickly(JointCoordinates(space_.widened(margin)), from, to, samples, seed_,
                          stop_);
  }
  void thin_out(Vector<Joints>& path, double margin) const {
    const JointCoordinates wide(space_.widened(margin));
    // A segment that keeps the limit on the tilt need not be a way, which has some of it to spare.
    if (space_.tilt() != nullptr) return Shortener(wide, path).drop_and_merge();
    tighten(wide, path, zero_like(scales_), stop_);
  }

 private:
  Joints scaled(const Joints& state) const { return state.cwiseProduct(scales_); }
  Joints unscaled(const Joints& place) const { return place.cwiseQuotient(scales_); }

  const JointCoordinates& plain_;
  const JointSpace& space_;
  Joints scales_;
  std::uint32_t seed_;
  const StopTest& stop_;
};

}  // namespace

void exempt_close_pairs(JointSpace& space, double preferred, const Joints& start) {
  constexpr std::size_t samples = 64;
  const Joints least = space.limits().min.array().isInf().select(0, space.limits().min);
  const Joints most = space.limits().max.array().isInf().select(full_turn, space.limits().max);
  std::mt19937_64 random;  // NOLINT(bugprone-random-generator-seed): a plan must repeat.
  Vector<Joints> states{start};
  while (states.size() < samples) {
    states.emplace_back(least.binaryExpr(most, [&](double a, double b) {
      return std::lerp(a, b, static_cast<double>(random() >> 11) * 0x1p-53);
    }));
  }
  space.exempt_close_pairs(Widener<JointRoom>::climb_target(preferred, space.whole().tolerance()),
                           states);
}

WidePathOf<Joints> widen(const JointCoordinates& space, const Vector<Joints>& path,
                         double preferred, std::uint32_t seed, const StopTest& stop) {
  return Widener(JointRoom(space, seed, stop), space.space().whole(), preferred, stop).run(path);
}

}  // namespace clearway::detail
