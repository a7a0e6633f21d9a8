#pragma once

#include <urdf_model/model.h>

#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "io/text/text_file.hpp"

namespace clearway::detail {

/// urdfdom's model, with what it does not keep.
struct UrdfModel {
  struct JointNote {
    Location location;
    double soft_lower = -HUGE_VAL;
    double soft_upper = HUGE_VAL;
  };
  struct CollisionNote {
    Location location;
    bool is_capsule;  ///< urdfdom has it as a cylinder.
  };

  std::shared_ptr<urdf::ModelInterface> robot;
  std::map<std::string, JointNote> joints;
  std::map<std::string, std::vector<CollisionNote>>
      collisions;  ///< It has one entry for each link.
  std::vector<std::string> links_with_visuals_only;
  std::vector<std::pair<Location, std::string>> warnings;
};

/// Throws wherever urdfdom would complain and go on without a link's geometry. `file` is for the
/// errors. If xacro made the text, `macros` are the names that it could have expanded.
UrdfModel parse_urdf(const std::string& text, const std::filesystem::path& file,
                     const std::set<std::string>& macros = {});

}  // namespace clearway::detail
