#include "io/problem/camera_fields.hpp"

#include "util/messages.hpp"

namespace clearway::detail {
namespace {

template <class ImageOrCloud>
void read_ignore_keys(const Field& part, ImageOrCloud& shape) {
  for (const Field& name : part.items_at("ignore")) shape.ignore.push_back(name.text());
  for (const Field& number : part.items_at("seen_at")) shape.seen_at.push_back(number.number());
  if (const auto within = part.find("ignore_within")) shape.ignore_within = within->number();
}

std::vector<double> numbers_of_start(const Problem& problem) {
  if (problem.robot) return {problem.start_state.begin(), problem.start_state.end()};
  std::vector<double> numbers(problem.start.begin(), problem.start.end());
  if (problem.scene.turn.kind == Turn::Kind::axis) numbers.push_back(problem.start_angle);
  if (problem.scene.turn.kind == Turn::Kind::free) {
    for (const double value : problem.start_orientation.coeffs()) numbers.push_back(value);
  }
  return numbers;
}

}  // namespace

DepthImage read_depth_image(const Field& part, const std::filesystem::path& file) {
  DepthImage image = part.at("depth").location().blame([&] { return load_depth_image(file); });
  const Field intrinsics = part.at("intrinsics");
  intrinsics.allow_keys({"fx", "fy", "cx", "cy"});
  image.fx = intrinsics.at("fx").number();
  image.fy = intrinsics.at("fy").number();
  image.cx = intrinsics.at("cx").number();
  image.cy = intrinsics.at("cy").number();
  if (const auto scale = part.find("scale")) image.scale = scale->number();
  if (const auto margin = part.find("margin")) image.margin = margin->number();
  if (const auto missing = part.find("missing")) {
    const std::string choice = missing->text();
    if (choice != "free" && choice != "blocked")
      missing->fail("'missing' must be free or blocked, not " + in_quotes(choice));
    if (choice == "blocked") image.missing = DepthImage::Missing::blocked;
  }
  read_ignore_keys(part, image);
  return image;
}

void read_ignore(const Field& part, PointCloud& cloud) { read_ignore_keys(part, cloud); }

void complete_ignore(const Field& obstacles, const Source& names, Problem& problem) {
  for (const Field& part : obstacles.items()) {
    for (const Field& name : part.items_at("ignore"))
      name.location().blame([&] { return ignored_parts(names, {name.text()}); });
  }
  const auto complete = [&](auto* shape) {
    if (shape != nullptr && !shape->ignore.empty() && shape->seen_at.empty())
      shape->seen_at = numbers_of_start(problem);
  };
  for (Part& part : problem.scene.obstacles) {
    complete(std::get_if<DepthImage>(&part.shape));
    complete(std::get_if<PointCloud>(&part.shape));
  }
}

}  // namespace clearway::detail
