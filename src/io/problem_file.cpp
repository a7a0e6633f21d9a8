#include "clearway/problem.hpp"
#include "geometry/validation.hpp"
#include "io/part_fields.hpp"
#include "support/messages.hpp"

namespace clearway {
namespace {

using detail::Field;

constexpr int format_version = 1;

void require_not_negative(double value) {
  if (value < 0) throw Error("the value must not be negative, and is " + detail::to_text(value));
}

void require_positive(double value) {
  if (value <= 0) throw Error("a limit must be positive, not " + detail::to_text(value));
}

void read_optional(const Field& map, std::string_view key, void (*check)(double), double& value) {
  if (const std::optional<Field> field = map.find(key)) {
    value = field->number();
    field->location().blame([&] { check(value); });
  }
}

Bounds read_bounds(const Field& field) {
  field.allow_keys({"min", "max"});
  Bounds bounds{field.at("min").vector(), field.at("max").vector()};
  field.location().blame([&] { detail::validate(bounds); });
  return bounds;
}

Limits read_limits(const Field& field) {
  field.allow_keys({"velocity", "acceleration", "jerk"});
  Limits limits;
  read_optional(field, "velocity", require_positive, limits.velocity);
  read_optional(field, "acceleration", require_positive, limits.acceleration);
  read_optional(field, "jerk", require_positive, limits.jerk);
  return limits;
}

Motion read_motion(const Field& root) {
  Motion motion;
  read_optional(root, "contact", require_not_negative, motion.contact);
  if (const auto limits = root.find("limits")) motion.limits = read_limits(*limits);
  for (const Field& point : root.items_at("via")) motion.via.push_back(point.vector());
  if (const auto retreat = root.find("retreat")) motion.retreat = retreat->vector();
  if (const auto approach = root.find("approach")) motion.approach = approach->vector();
  return motion;
}

}  // namespace

Problem load_problem(const std::filesystem::path& file, const LoadOptions& options) {
  const Field root = Field::load(file);
  // Before the keys, since a later version may have new ones.
  if (const auto version = root.find("version"); version && version->number() != format_version) {
    version->fail("this release reads version " + std::to_string(format_version) + ", not " +
                  version->text());
  }
  root.allow_keys({"version", "gripper", "orientation", "obstacles", "bounds", "start", "goal",
                   "clearance", "tolerance", "contact", "limits", "via", "retreat", "approach"});
  root.at("version");

  Problem problem;
  Scene& scene = problem.scene;
  scene.bounds = read_bounds(root.at("bounds"));
  problem.start = root.at("start").vector();
  problem.goal = root.at("goal").vector();
  if (const auto orientation = root.find("orientation"))
    scene.orientation = orientation->quaternion();
  read_optional(root, "clearance", detail::validate_clearance, scene.clearance);
  read_optional(root, "tolerance", detail::validate_tolerance, scene.tolerance);
  problem.motion = read_motion(root);

  detail::LoadContext context(options, scene.tolerance);
  scene.gripper = read_parts(root.at("gripper"), context);
  if (scene.gripper.empty()) root.at("gripper").fail("the gripper has no parts");
  scene.obstacles = read_parts(root.at("obstacles"), context);
  return problem;
}

}  // namespace clearway
