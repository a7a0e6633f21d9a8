// Robots and worlds for programs that have no problem file.
#include "io/robot/robot_files.hpp"
#include "io/robot/sdf_file.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

template <class Choice, class Read>
std::vector<Part> load_assembly(const Choice& choice, const LoadOptions& options,
                                const Read& read) {
  detail::validate(choice.orientation);
  detail::LoadContext context(options, Scene().tolerance);
  context.choose_inside({choice.solid, choice.hull});
  std::vector<Part> parts = read(context);
  for (Part& part : parts)
    part = detail::as_member(std::move(part), choice.name,
                             {choice.position, choice.orientation.normalized()});
  return parts;
}

template <class Choice>
detail::UrdfRequest urdf_request_of(const std::filesystem::path& file, const Choice& choice) {
  detail::UrdfRequest request{file, "", {file}, {}, choice.args};
  for (const auto& [joint, value] : choice.joints) {
    if (!std::isfinite(value))
      request.link_location.fail("the value of joint " + detail::in_quotes(joint) +
                                 " is not finite");
    request.joints[joint] = {value, {file}};
  }
  return request;
}

}  // namespace

RobotDescription load_robot(const std::filesystem::path& urdf, const RobotChoice& choice,
                            const LoadOptions& options) {
  detail::validate_tolerance(choice.tolerance);
  detail::LoadContext context(options, choice.tolerance);
  context.choose_inside({choice.solid, choice.hull});
  return read_robot({urdf_request_of(urdf, choice), choice, {urdf}}, context);
}

std::vector<Part> load_urdf(const std::filesystem::path& file, const UrdfChoice& choice,
                            const LoadOptions& options) {
  detail::UrdfRequest request = urdf_request_of(file, choice);
  request.link = choice.link;
  return load_assembly(choice, options,
                       [&](detail::LoadContext& context) { return read_urdf(request, context); });
}

std::vector<Part> load_sdf(const std::filesystem::path& file, const SdfChoice& choice,
                           const LoadOptions& options) {
  return load_assembly(choice, options,
                       [&](detail::LoadContext& context) { return read_sdf(file, context); });
}

}  // namespace clearway
