// The moving body's proxy against the boxes of the fixed body's tree, in float. The tests are plain
// loops over the lanes, which a compiler turns into vector instructions.
#pragma once

#include <bit>

#include "collision/body_pair.hpp"
#include "collision/box_tests.hpp"
#include "collision/gjk.hpp"
#include "collision/proxy.hpp"

namespace clearway::detail {

/// A pose of the moving body, which does not copy its rotation.
struct Placing {
  Vec3 position;
  const Rotation& turn;
};

/// A node of the fixed body that the moving body may meet, and in which shares of the motion.
struct Doubt {
  Index node;
  Interval span;
};

/// A pose has one end, and a motion two. It ignores containment.
template <std::size_t Ends>
class ProxyScreen {
 public:
  /// `reach` and `slack` are those of `line`. No point of the moving body strays by more than
  /// `4 t (1 - t) sag` from where it would be at t on the straight way between its two places.
  ProxyScreen(const Proxy& proxy, const BodyPair& bodies, const std::array<Placing, Ends>& ends,
              const Sweep& line, double sag)
      : proxy_(proxy),
        fixed_(bodies.fixed),
        allowed_(bodies.allowed),
        half_(proxy.half),
        sag_(static_cast<float>(sag)),
        outer_pad_(static_cast<float>(line.reach + line.slack * slack_share::standoff + sag)),
        // A box that grows by this on all sides stays within the reach at its corners.
        inner_pad_(static_cast<float>(line.reach / std::numbers::sqrt3 - whole_fill_error)) {
    double magnitude = 4 * proxy.radius + line.reach + sag;
    for (std::size_t i = 0; i < Ends; ++i) {
      const Vec3 centre = ends[i].position + ends[i].turn(proxy.centre);
      for (int k = 0; k < 3; ++k) axes_[i][k] = to_float(ends[i].turn(proxy.axes.columns[k]));
      centres_[i] = to_float(centre);
      magnitude += sum_of_absolutes(centre);
    }
    magnitude_ = static_cast<float>(magnitude);
  }

  /// Whether the moving body surely meets the fixed body, which is sought only if `seeks_contact`.
  /// Else it meets nothing but `doubts()`. The fixed body's root has children.
  bool run(bool seeks_contact) {
    std::array<Index, 32> stack;
    std::size_t size = 0;
    for (Index index = 0;; index = stack[--size]) {
      const BvhNode& parent = fixed_.nodes[index];
      const NodeBlock& block = fixed_.node_blocks[parent.block];
      for (Index rest = near_lanes(block, parent.lanes); rest != 0; rest &= rest - 1) {
        const Index lane = lowest_bit(rest);
        const BvhNode& node = fixed_.nodes[block.nodes[lane]];
        if (!node.is_terminal() && node.size() > proxy_.radius && size < stack.size()) {
          stack[size++] = block.nodes[lane];
          continue;
        }
        const Vec3f half = vector_at(block.half, lane);
        const Interval span = overlap(lane, half);
        if (span.empty()) continue;
        if (seeks_contact && pierces(block.nodes[lane], lane, half, span) &&
            !may_be_touched(node.part))
          return true;
        if (!add({block.nodes[lane], span})) return false;
      }
      if (size == 0) return false;
    }
  }

  /// They are sorted by when they begin.
  View<Doubt> doubts() const { return {doubts_.data(), doubt_count_}; }

 private:
  /// A point p of the proxy lies at `dot(direction, p) + offset` along an axis of a fixed
  /// box.
  struct Row {
    Vec3f direction;
    float offset;
  };
  struct RowLanes {
    PointLanes direction;
    Lanes offset;

    Row at(Index lane) const { return {vector_at(direction, lane), offset[lane]}; }
  };

  static Vec3f vector_at(const PointLanes& lanes, std::size_t i) {
    return {lanes[0][i], lanes[1][i], lanes[2][i]};
  }
  static float widest(Vec3f v) { return greater(greater(v.x, v.y), v.z); }

  /// Too many become one, for the root, and then it returns false.
  bool add(const Doubt& doubt) {
    if (doubt_count_ == doubts_.size()) {
      doubts_[0] = {0, {0, 1}};
      doubt_count_ = 1;
      return false;
    }
    std::size_t place = doubt_count_++;
    for (; place > 0 && doubts_[place - 1].span.begin > doubt.span.begin; --place)
      doubts_[place] = doubts_[place - 1];
    doubts_[place] = doubt;
    return true;
  }

  /// Whether any part of the moving body is allowed to touch this fixed part.
  bool may_be_touched(Index part) const {
    return std::ranges::any_of(allowed_,
                               [&](PartPair pair) { return static_cast<Index>(pair) == part; });
  }

  /// Those of `lanes` whose boxes the moving body's box may meet. It sets their rows.
  Index near_lanes(const NodeBlock& __restrict block, Index lanes) {
    constexpr Index half = block_width / 2;
    alignas(64) Lanes gaps{};
    for (Index first = 0; first < block_width; first += half) {
      if ((lanes >> first & ((1U << half) - 1)) == 0) continue;
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < half; ++i) gaps[first + i] = gap_at(block, first + i);
    }
    return lanes & lanes_up_to(gaps, 0);
  }

  /// Positive if an axis of the lane's box parts the boxes at all times, or for a pose one of the
  /// moving body's.
  float gap_at(const NodeBlock& block, std::size_t i) {
    const Vec3f centre = vector_at(block.centre, i);
    const Vec3f half = vector_at(block.half, i);
    const Vec3f u = vector_at(block.first_axis, i);
    const Vec3f v = vector_at(block.second_axis, i);
    const Vec3f far = absolute(centre) + half;
    const float rounding = box_rounding_share * (magnitude_ + far.x + far.y + far.z);
    rounding_[i] = rounding;
    const float pad = rounding + outer_pad_;

    const auto set_row = [&](std::size_t end, int k, Vec3f axis) {
      const Row row{{dot(axis, axes_[end][0]), dot(axis, axes_[end][1]), dot(axis, axes_[end][2])},
                    dot(axis, centres_[end] - centre)};
      RowLanes& kept = rows_[end][k];
      kept.direction[0][i] = row.direction.x;
      kept.direction[1][i] = row.direction.y;
      kept.direction[2][i] = row.direction.z;
      kept.offset[i] = row.offset;
      return row;
    };
    const auto extent = [&](const Row& row) { return dot(absolute(row.direction), half_); };
    if constexpr (Ends == 1) {
      const Row a = set_row(0, 0, u);
      const Row b = set_row(0, 1, v);
      const Row c = set_row(0, 2, cross(u, v));
      const Vec3f along = absolute(Vec3f{a.offset, b.offset, c.offset}) - half -
                          Vec3f{extent(a), extent(b), extent(c)};
      const Vec3f own =
          absolute(a.direction * a.offset + b.direction * b.offset + c.direction * c.offset) -
          (absolute(a.direction) * half.x + absolute(b.direction) * half.y +
           absolute(c.direction) * half.z + half_);
      return greater(widest(along), widest(own)) - pad;
    } else {
      float begin = 0;
      float end = 1;
      const auto narrow = [&](int k, Vec3f axis, float own_half) {
        const Row first = set_row(0, k, axis);
        const Row last = set_row(1, k, axis);
        const float speed = last.offset - first.offset;
        const float inverse = 1 / (std::fabs(speed) + least_slope);
        const float ahead = speed < 0 ? first.offset : -first.offset;
        const float radius = greater(extent(first), extent(last)) + own_half + pad;
        begin = greater(begin, (ahead - radius) * inverse);
        end = lesser(end, (ahead + radius) * inverse);
      };
      narrow(0, u, half.x);
      narrow(1, v, half.y);
      narrow(2, cross(u, v), half.z);
      return begin - end;
    }
  }

  /// The least and the most that a corner has along a row.
  std::array<float, 2> heights(const Row& row) const {
    // Positive floats are in the order of their bits, and a compiler may take the least of integers
    // in any order.
    const float lift = 2 * proxy_.radius;
    auto low = std::numeric_limits<std::int32_t>::max();
    auto high = std::numeric_limits<std::int32_t>::min();
    CLEARWAY_AS_VECTORS
    for (std::size_t i = 0; i < block_width; ++i) {
      const auto height = [&](const PointLanes& corners) {
        return std::bit_cast<std::int32_t>(dot(row.direction, vector_at(corners, i)) + lift);
      };
      const std::int32_t a = height(proxy_.corners[0]);
      const std::int32_t b = height(proxy_.corners[1]);
      low = lesser(low, lesser(a, b));
      high = greater(high, greater(a, b));
    }
    return {std::bit_cast<float>(low) + (row.offset - lift),
            std::bit_cast<float>(high) + (row.offset - lift)};
  }

  /// The shares in which no face of the lane's box parts it from the corners.
  Interval overlap(Index lane, Vec3f half) const {
    const float pad = outer_pad_ + rounding_[lane];
    float begin = 0;
    float end = 1;
    // In between, a gap is at least on the line from the first to the last.
    const auto narrow = [&](float first, float last) {
      if constexpr (Ends == 1) {
        end = first > 0 ? -1 : end;
      } else {
        const float t = first / away_from_zero(first - last);
        begin = greater(begin, first > 0 ? t : 0);
        end = lesser(end, last > 0 ? (first > 0 ? -1 : t) : 1);
      }
    };
    for (int k = 0; k < 3; ++k) {
      const auto first = heights(rows_[0][k].at(lane));
      const auto last = Ends == 1 ? first : heights(rows_[Ends - 1][k].at(lane));
      const float face = half[k] + pad;
      narrow(first[0] - face, last[0] - face);
      narrow(-first[1] - face, -last[1] - face);
    }
    return {begin, end};
  }

  /// A motion is tried where it is likely to be deepest.
  bool pierces(Index node, Index lane, Vec3f whole, Interval span) const {
    const std::optional<Vec3f> shares = proxy_.targets.shares_of(node);
    if (!shares) return false;
    const Vec3f half{whole.x * shares->x, whole.y * shares->y, whole.z * shares->z};
    if constexpr (Ends == 1) return pierces_at(lane, half, 0);
    return (span.end == 1 && pierces_at(lane, half, 1)) ||
           pierces_at(lane, half, static_cast<float>((span.begin + span.end) / 2));
  }

  /// Whether a chord meets a box with the lane's centre and axes at t, by six separating axes. A
  /// negative pad asks for that depth in the sum of chord and box, which a chord through a flat box
  /// has too.
  bool pierces_at(Index lane, Vec3f own_half, float t) const {
    const float pad = inner_pad_ - rounding_[lane] - 4 * t * (1 - t) * sag_;
    const Vec3f half = own_half + Vec3f{pad, pad, pad};
    const auto row_at = [&](int k) {
      const Row first = rows_[0][k].at(lane);
      if constexpr (Ends == 1) return first;
      const Row last = rows_[Ends - 1][k].at(lane);
      return Row{first.direction + (last.direction - first.direction) * t,
                 first.offset + (last.offset - first.offset) * t};
    };
    const Row a = row_at(0);
    const Row b = row_at(1);
    const Row c = row_at(2);
    const auto in_box = [&](Vec3f v) {
      return Vec3f{dot(a.direction, v), dot(b.direction, v), dot(c.direction, v)};
    };
    Index count = 0;
    CLEARWAY_AS_VECTORS
    for (std::size_t i = 0; i < block_width; ++i) {
      const Vec3f middle =
          in_box(vector_at(proxy_.middles, i)) + Vec3f{a.offset, b.offset, c.offset};
      const Vec3f leg = in_box(vector_at(proxy_.legs, i));
      const Vec3f size = absolute(leg);
      const Vec3f across{size.y * half.z + size.z * half.y, size.z * half.x + size.x * half.z,
                         size.x * half.y + size.y * half.x};
      count += greater(widest(absolute(middle) - size - half),
                       widest(absolute(cross(middle, leg)) - across)) <= 0;
    }
    return count > 0;
  }

  alignas(64) std::array<std::array<RowLanes, 3>, Ends> rows_;
  Lanes rounding_;
  const Proxy& proxy_;
  const BodyView& fixed_;
  View<PartPair> allowed_;
  std::array<std::array<Vec3f, 3>, Ends> axes_;  ///< The moving body's box has these.
  std::array<Vec3f, Ends> centres_;
  Vec3f half_;
  float magnitude_;
  float sag_;
  float outer_pad_;
  float inner_pad_;
  std::array<Doubt, 12> doubts_;
  std::size_t doubt_count_ = 0;
};

}  // namespace clearway::detail
