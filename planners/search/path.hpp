#pragma once

#include "cspace/planning/planning_space.hpp"

namespace clearway::detail {

using Path = Vector<Vec3>;

template <class Point>
double length_of(const Vector<Point>& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

/// The positions closer than `radius` to `centre`, which itself may be blocked or out of bounds.
struct GoalBall {
  Vec3 centre;
  double radius;
};

/// A path may begin at any of the starts, and end at any of the goals or in any of the balls.
struct SearchEnds {
  Vector<Vec3> starts{};  ///< Free positions.
  Vector<Vec3> goals{};   ///< Free positions.
  Vector<GoalBall> balls{};

  bool has_goal() const { return !goals.empty() || !balls.empty(); }
};

/// Bounds a search by a count, which unlike a time repeats.
struct Patience {
  Index rounds;  ///< It may take as long as so many first rounds.

  /// It takes only the first and quickest step.
  static Patience brief() { return {0}; }
  /// Only such a search looks for a proof that there is no path.
  static Patience endless() { return {no_index}; }
  bool is_brief() const { return rounds == 0; }
  bool is_endless() const { return rounds == no_index; }
};

/// The rounds of a search, each of which takes half as long again as the last.
class Rounds {
 public:
  explicit Rounds(Patience patience) : patience_(patience) {}

  bool is_brief() const { return patience_.is_brief(); }
  bool is_left() const { return patience_.is_endless() || spent_ < greater(patience_.rounds, 1U); }
  /// This round's count of what the first one has so many of.
  Index of(Index first) const { return is_brief() ? first / 4 : first * effort_; }

  void operator++() {
    spent_ += effort_;
    effort_ = lesser(effort_ + divide_up(effort_, 2), 1000U);
  }

 private:
  Patience patience_;
  Index effort_ = 1;
  Index spent_ = 0;
};

struct SearchLimits {
  Patience patience;
  std::size_t memory_limit;
  const StopTest& stop;
};

enum class SearchOutcome { found, no_path, stopped, out_of_memory, too_narrow };

template <class Point>
struct SearchResultOf {
  SearchOutcome outcome = SearchOutcome::stopped;
  Vector<Point> path{};
  Vector<Index> barrier{};  ///< The obstacles that prove `no_path`.
};

using SearchResult = SearchResultOf<Vec3>;

}  // namespace clearway::detail
