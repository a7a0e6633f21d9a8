#pragma once

#include <urdf_model/model.h>

#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "io/robot/xacro_file.hpp"

namespace clearway::detail {

/// urdfdom's model, with what it does not keep.
struct UrdfModel {
  struct JointNote {
    Location location;
    double soft_lower = -HUGE_VAL;
    double soft_upper = HUGE_VAL;
    /// These are the attributes of its <limit> on the rates, as they are written.
    std::map<std::string, std::string> limits{};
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

/// Throws wherever urdfdom would complain and go on without a link's geometry.
UrdfModel parse_urdf(const XmlText& source);

}  // namespace clearway::detail
