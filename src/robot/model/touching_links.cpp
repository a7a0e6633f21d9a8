#include "robot/model/touching_links.hpp"

#include <random>

#include "collision/queries.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

Vector<LinkPair> links_that_always_touch(const RobotModel& model) {
  // A pair that is apart at one state in a hundred is missed once in 20,000 robots.
  constexpr int state_count = 1000;
  Vector<std::array<const MountedLink*, 2>> pairs;
  for (const SelfCheck& check : model.self_checks) {
    for (Index rest = check.lanes; rest != 0; rest &= rest - 1)
      pairs.push_back({&model.links[model.groups[check.group].first_link + lowest_bit(rest)],
                       &model.links[check.other]});
  }
  const JointLimits& limits = model.tree.limits;
  std::minstd_rand random;
  JointVector state = limits.min;
  for (int i = 0; i < state_count && !pairs.empty(); ++i) {
    for (int j = 0; j < state.size(); ++j) {
      const double share = static_cast<double>(random()) / std::minstd_rand::modulus;
      state[j] = std::isfinite(limits.min[j]) ? std::lerp(limits.min[j], limits.max[j], share)
                                              : full_turn * share;
    }
    const FramePoses poses(model.tree.joints, state.data());
    std::erase_if(pairs, [&](const auto& pair) {
      const auto [link, other] = pair;
      const Transform<> pose = poses.of(other->place).inverse().after(poses.of(link->place));
      const Threshold threshold{0, share::contact * link->shape->tolerance};
      return !collide(CpuBvh{}, {link->shape->body, other->shape->body}, pose, threshold,
                      Want::any_contact)
                  .blocked();
    });
  }
  Vector<LinkPair> numbers;
  numbers.reserve(pairs.size());
  for (const auto& [link, other] : pairs) numbers.push_back(link_pair(link->number, other->number));
  return numbers;
}

std::string always_touching_message(const RobotModel& model) {
  Vector<std::string> names;
  Vector<std::string> entries;
  for (const auto& [first, second] : model.always_touching) {
    names.push_back(in_quotes(model.name_of(first)) + " and " + in_quotes(model.name_of(second)));
    entries.push_back("{gripper: " + model.name_of(second) + ", obstacle: " + model.name_of(first) +
                      "}");
  }
  return "these links always touch, so no state is free: " + comma_list(names) +
         "; if that is meant, add 'allowed_contacts: [" + comma_list(entries) +
         "]', or disable them in an SRDF";
}

}  // namespace clearway::detail
