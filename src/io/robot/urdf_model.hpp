#pragma once

#include <urdf_model/model.h>

#include <map>
#include <memory>

#include "io/text/text_file.hpp"

namespace clearway::detail {

/// urdfdom's model, with the lines that it does not keep.
struct UrdfModel {
  std::shared_ptr<urdf::ModelInterface> robot;
  std::map<std::string, Location> joint_lines;
  std::map<std::string, std::vector<Location>> collision_lines;  ///< By link.
  std::vector<std::string> links_with_visuals_only;
};

/// Throws wherever urdfdom would complain and go on without a link's geometry.
/// `file` is for the errors.
UrdfModel parse_urdf(const std::string& text, const std::filesystem::path& file);

}  // namespace clearway::detail
