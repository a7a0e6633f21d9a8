#include "io/robot/joint_limits_file.hpp"

#include <algorithm>
#include <numbers>

#include "io/text/yaml_field.hpp"
#include "kinematics/joint_checks.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// ROS 2 parameter files have the map under a node's name, `ros__parameters` and a namespace.
void find_limit_maps(const Field& map, int levels_left, std::vector<Field>& holders) {
  if (!map.is_map()) return;
  if (map.find("joint_limits")) {
    holders.push_back(map);
  } else if (levels_left > 0) {
    for (const Field& entry : map.entries()) find_limit_maps(entry, levels_left - 1, holders);
  }
}

/// xacro gives these two tags their meaning.
double number_with_unit(const Field& field) {
  const std::string tag = field.tag();
  if (tag == "!degrees") return field.number() * std::numbers::pi / 180;
  if (!tag.empty() && tag != "!radians" && tag != "!meters")
    field.fail("the tag " + in_quotes(tag) + " is not supported; use !degrees, or no tag");
  return field.number();
}

/// The number under `key`, unless the flag of its kind switches it off.
std::optional<double> limit_in(const Field& entry, const std::string& kind,
                               const std::string& key) {
  const std::optional<Field> flag = entry.find("has_" + kind + "_limits");
  const std::optional<Field> limit = entry.find(key);
  return !limit || (flag && !flag->boolean()) ? std::nullopt
                                              : std::optional(number_with_unit(*limit));
}

void apply_entry(const Field& entry, Joint& joint, LoadContext& context) {
  entry.allow_keys({"has_position_limits",
                    "min_position",
                    "max_position",
                    "has_velocity_limits",
                    "max_velocity",
                    "min_velocity",
                    "has_acceleration_limits",
                    "max_acceleration",
                    "min_acceleration",
                    "has_deceleration_limits",
                    "max_deceleration",
                    "has_jerk_limits",
                    "max_jerk",
                    "has_effort_limits",
                    "max_effort",
                    "angle_wraparound",
                    "has_soft_limits",
                    "soft_lower_limit",
                    "soft_upper_limit",
                    "k_position",
                    "k_velocity"});
  const std::optional<double> min = limit_in(entry, "position", "min_position");
  const std::optional<double> max = limit_in(entry, "position", "max_position");
  if ((min || max) && joint.kind == Joint::Kind::continuous) joint.kind = Joint::Kind::revolute;
  joint.min = min.value_or(joint.min);
  joint.max = max.value_or(joint.max);

  // A limit holds both ways, so the least of its numbers counts.
  using Keys = std::initializer_list<std::pair<const char*, const char*>>;
  const auto take = [&](double& limit, Keys keys) {
    double least = INFINITY;
    for (const auto& [kind, key] : keys) {
      const double value = std::fabs(limit_in(entry, kind, key).value_or(INFINITY));
      if (value == 0)
        context.warn(entry.at(key).location(), std::string(key) + " is 0, so it is not read");
      if (value > 0) least = std::min(least, value);
    }
    if (std::isfinite(least)) limit = least;
  };
  take(joint.velocity, {{"velocity", "max_velocity"}, {"velocity", "min_velocity"}});
  take(joint.acceleration, {{"acceleration", "max_acceleration"},
                            {"acceleration", "min_acceleration"},
                            {"deceleration", "max_deceleration"}});
  take(joint.jerk, {{"jerk", "max_jerk"}});
  entry.location().blame([&] { validate(joint); });
}

}  // namespace

void apply_joint_limits(const std::filesystem::path& file, std::vector<Joint>& joints,
                        LoadContext& context) {
  std::vector<Field> holders;
  find_limit_maps(Field::load(file), 3, holders);
  if (holders.empty())
    Location{file}.fail("it has no 'joint_limits' map, and only MoveIt's layout is supported");
  if (holders.size() > 1) holders[1].fail("this is a second 'joint_limits' map");
  for (const char* key :
       {"default_velocity_scaling_factor", "default_acceleration_scaling_factor"}) {
    if (const auto factor = holders[0].find(key); factor && factor->number() != 1)
      context.warn(factor->location(),
                   in_quotes(key) + " is not applied; a problem's 'limits' can set lower ones");
  }
  const Field limits = holders[0].at("joint_limits");
  std::vector<std::string> unknown;
  for (const Field& entry : limits.entries()) {
    const auto joint = std::ranges::find(joints, entry.name(), &Joint::name);
    if (joint == joints.end()) {
      unknown.push_back(entry.name());
    } else {
      apply_entry(entry, *joint, context);
    }
  }
  if (unknown.empty()) return;
  const std::string cause = "the URDF has no joints of these names: " + comma_list(unknown);
  if (unknown.size() == limits.entries().size()) limits.fail(cause);
  context.warn(limits.location(), cause);
}

}  // namespace clearway::detail
