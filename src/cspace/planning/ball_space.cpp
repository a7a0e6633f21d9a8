#include "cspace/planning/ball_space.hpp"

#include "body/bvh_item.hpp"
#include "collision/inner_balls.hpp"
#include "cspace/space_state.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

struct BallOfPart {
  Ball ball;
  Index part = no_index;
};

/// A large one near the axis, since the ball's bounds grow by its distance from there.
BallOfPart best_ball_in(const BodyView& gripper, Vec3 axis, double least_radius) {
  constexpr Index most_tries = 256;
  constexpr double distance_weight = 0.25;
  BallOfPart best;
  double best_worth = -infinity;
  const auto offer = [&](const Ball& ball, Index part) {
    const double worth = ball.radius - distance_weight * norm_across(ball.centre, axis);
    // Any ball with some thickness comes before a point.
    const bool is_thick = ball.radius >= least_radius;
    if (std::pair(is_thick, worth) <= std::pair(best.ball.radius >= least_radius, best_worth))
      return;
    best = {ball, part};
    best_worth = worth;
  };
  Vector<Index> leaves;
  for (Index node = 0; node < gripper.nodes.size(); ++node) {
    if (gripper.nodes[node].is_leaf()) leaves.push_back(node);
    if (gripper.nodes[node].is_cluster()) leaves.push_back(member_of(node, 0));
  }
  for (Index i = 0; i < leaves.size(); i += divide_up(size_of(leaves), most_tries)) {
    const Index part = BvhItem(gripper, leaves[i]).part();
    for_each_piece(gripper, leaves[i], [&](const BodyView& own, const Piece& piece) {
      offer(ball_in(own, piece), part);
    });
    if (const Ball behind = ball_behind(gripper, leaves[i], least_radius); behind.radius > 0)
      offer(behind, part);
  }
  return best;
}

}  // namespace

std::optional<BallSpace> ball_space_of(const ConfigurationSpace& space) {
  const Space& whole = Space::of(space);
  const Vec3 axis = whole.turning.wrist.axis;
  const double tolerance = space.tolerance();
  const auto [ball, part] = best_ball_in(whole.view.bodies.moving, axis, 2 * tolerance);
  // With a tolerance less, the ball is free wherever the gripper is.
  const double radius = ball.radius + space.clearance() - tolerance;
  if (part == no_index || radius < tolerance) return std::nullopt;

  // The ball's centre runs on a circle about the axis. Its frame has the height of the gripper's,
  // so the bounds keep their centre, and the obstacles their body.
  const Vec3 along = axis * dot(ball.centre, axis);
  const Vec3 offset = ball.centre - along;
  const Vec3 across = Vec3{norm_across({1, 0, 0}, axis), norm_across({0, 1, 0}, axis),
                           norm_across({0, 0, 1}, axis)} *
                      norm(offset);
  Source source = whole.source;
  for (Index i = 0; i < source.obstacles.size(); ++i) {
    source.obstacles[i].forget_what_was_built();
    source.obstacles[i].kept = i;
  }
  source.gripper = {source_of({source.gripper[part].name, Sphere{radius}, to_eigen(along)})};
  Scene& settings = source.settings;
  std::erase_if(settings.allowed_contacts, [&](const AllowedContact& contact) {
    return !has_part_named(source.gripper, contact.gripper_part);
  });
  settings.orientation.setIdentity();
  settings.clearance = 0;
  settings.turn = {};
  settings.bounds.min -= to_eigen(across);
  settings.bounds.max += to_eigen(across);
  const SpaceOptions options{.memory_budget = whole.options.memory_budget,
                             .threads = whole.options.threads,
                             .backend = Backend::cpu};
  const auto build = [&](Space& own) { return own.build(whole.data); };
  return BallSpace{
      Space::wrap(std::make_shared<const Space>(std::move(source), options, nullptr, build)),
      whole.turning.wrist, offset};
}

}  // namespace clearway::detail
