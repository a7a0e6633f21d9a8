// One search for a leg that may end at any of several goals, which prefers the quicker.
//
// `Legs` is a `LegSearch` or a `RobotLegSearch`. It has
//   operator()(from, goals, is_last, patience)  a path to any of these free poses, or the failure
//   direct(from, to, is_last)                   the path that needs no search, or an empty one
//   alike(pose, near, is_last)                  the pose, with the full turns that a leg may add
//   seconds_along(path)                         about how long it takes
#pragma once

#include "planners/goal_pool.hpp"
#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"
#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

template <class Pose>
double separation_of(const Pose& a, const Pose& b) {
  return norm(position_of(b) - position_of(a)) + angle_between(a, b);
}
inline double separation_of(const VecN<any_count>& a, const VecN<any_count>& b) {
  return (b - a).norm();
}

template <class End>
struct FoundLeg {
  Vector<decltype(End::pose)> path;  ///< It may end at `end.free_pose` plus full turns.
  End end;
};

template <class End, class Legs>
class LegChoice {
 public:
  using Pose = decltype(End::pose);
  using Result = std::variant<FoundLeg<End>, typename Legs::Failure>;

  /// The arguments outlive it. There is at least one end.
  LegChoice(const Legs& legs, const Pose& from, View<End> ends, bool is_last)
      : legs_(legs), from_(from), ends_(ends), is_last_(is_last) {}

  /// A search with many goals ends at the easiest. So the quickest get a brief one of their own.
  Result search(Patience patience) {
    constexpr double nearly_as_quick = 1.2;
    if (ends_.size() == 1) {
      auto found = legs_(from_, {&ends_[0].free_pose, 1}, is_last_, patience);
      if (auto* path = std::get_if<0>(&found)) return FoundLeg<End>{std::move(*path), ends_[0]};
      return std::get<1>(std::move(found));
    }
    rank_ends();
    for (std::size_t i = 0; i < ranks_.size() && !best_; ++i) {
      check_interruption(i + 1);
      offer(legs_.direct(from_, ends_[ranks_[i].second].free_pose, is_last_));
    }
    const double near = nearly_as_quick * ranks_[0].first;
    if (best_ || ranks_.back().first > near || ranks_.size() > most_brief_goals)
      search_between(-1, lesser(near, least_seconds_ / 1.1), Patience::brief());
    if (best_) {
      search_between(near, least_seconds_ / nearly_as_quick, Patience::brief());
    } else {
      auto found = legs_(from_, goals_between(-1, infinity, ranks_.size()), is_last_, patience);
      if (auto* failure = std::get_if<1>(&found)) return std::move(*failure);
      offer(std::get<0>(std::move(found)));
    }
    // A goal that could take half the time is worth a whole round.
    const auto own = std::ranges::find(ranks_, best_end_, &std::pair<double, Index>::second);
    search_between(-1, lesser(own->first / nearly_as_quick, least_seconds_ / 2), {1});
    return std::move(best_.value());
  }

 private:
  static constexpr std::size_t most_brief_goals = 16;

  void rank_ends() {
    ranks_.reserve(ends_.size());
    for (Index i = 0; i < ends_.size(); ++i) {
      const std::array way{from_, legs_.alike(ends_[i].free_pose, from_, is_last_)};
      ranks_.emplace_back(legs_.seconds_along(way) + ends_[i].seconds, i);
    }
    std::ranges::sort(ranks_);
  }

  Vector<Pose> goals_between(double above, double most, std::size_t count) const {
    Vector<Pose> goals;
    for (const auto& [seconds, i] : ranks_) {
      if (seconds > above && seconds <= most && goals.size() < count)
        goals.push_back(ends_[i].free_pose);
    }
    return goals;
  }

  Index end_of(const Vector<Pose>& path) const {
    const auto miss = [&](const End& end) {
      return separation_of(legs_.alike(end.free_pose, path.back(), is_last_), path.back());
    };
    return static_cast<Index>(std::ranges::min_element(ends_, {}, miss) - ends_.begin());
  }

  void search_between(double above, double most, Patience patience) {
    const Vector<Pose> goals = goals_between(above, most, most_brief_goals);
    if (goals.empty()) return;
    auto found = legs_(from_, goals, is_last_, patience);
    if (auto* path = std::get_if<0>(&found)) offer(std::move(*path));
  }

  void offer(Vector<Pose> path) {
    if (path.empty()) return;
    const Index end = end_of(path);
    const double seconds = legs_.seconds_along(path) + ends_[end].seconds;
    if (best_ && seconds >= least_seconds_) return;
    least_seconds_ = seconds;
    best_end_ = end;
    best_ = {std::move(path), ends_[end]};
  }

  const Legs& legs_;
  const Pose& from_;
  View<End> ends_;
  bool is_last_;
  Vector<std::pair<double, Index>> ranks_;  ///< Each end has its seconds if nothing is in the way.
  std::optional<FoundLeg<End>> best_;
  Index best_end_ = 0;
  double least_seconds_ = infinity;
};

/// The failed plan if no goal can be used, which is worth knowing before the legs on the way there
/// are searched.
template <class Goals>
auto refusal_of_all(Goals& goals, const StopTest& stop)
    -> std::optional<decltype(goals.refusal())> {
  while (goals.ends().empty() && !goals.is_spent() && !stop()) goals.find_more(stop);
  if (!goals.ends().empty() || !goals.is_spent()) return std::nullopt;
  return goals.refusal();
}

/// `Goals` is a `GoalPool`, or has its members. While it may find more goals, each search is
/// bounded, and the next begins anew with four times the patience.
template <class End, class Legs, class Goals>
std::variant<FoundLeg<End>, typename Legs::Failure> search_to_any(const Legs& legs,
                                                                  const decltype(End::pose)& from,
                                                                  Goals& goals, bool is_last) {
  using Failure = typename Legs::Failure;
  for (Patience patience{1};;) {
    goals.find_more(legs.stop);
    const bool is_final = goals.is_spent();
    if (goals.ends().empty()) {
      if (is_final) return goals.refusal();
      if (legs.stop()) return legs.no_goal_in_time();
      continue;
    }
    auto leg = LegChoice<End, Legs>(legs, from, goals.ends(), is_last)
                   .search(is_final ? Patience::endless() : patience);
    Failure* failure = std::get_if<Failure>(&leg);
    if (failure == nullptr) return leg;
    const bool is_sealed = failure->status == PlanStatus::no_path;
    if (is_final) return is_sealed ? goals.sealed(std::move(*failure)) : std::move(*failure);
    if (legs.stop()) return is_sealed ? legs.no_goal_in_time() : std::move(*failure);
    patience.rounds = lesser(4 * patience.rounds, 1U << 20);
  }
}

}  // namespace clearway::detail
