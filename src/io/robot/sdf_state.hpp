// A world's <state>. Gazebo saves a world with each model as it was inserted, and there with where
// it has been moved to.
#pragma once

#include "io/loading/load_context.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

/// Names are scoped, as `model::link`.
class SdfState {
 public:
  /// `keep_sdf_geometry` has passed the state.
  void read(const XmlFile& xml, XmlElement state, const std::string& scope = "");

  /// The pose is in the world's frame. `otherwise` is where the model stands if the state does not
  /// say.
  Pose model_pose(const std::string& name, const Pose& otherwise) const;
  /// Throws if a joint may have moved the link, and the state does not say where to.
  Pose link_pose(const std::string& name, const Pose& otherwise) const;

 private:
  void read_pose(const XmlFile& xml, XmlElement pose, const std::string& scope);

  std::map<std::string, Pose> poses_;
  /// A joint that is not at 0, by the scope of its model.
  std::map<std::string, Location> moved_joints_;
};

}  // namespace clearway::detail
