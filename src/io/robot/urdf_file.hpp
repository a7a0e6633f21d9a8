#pragma once

#include "io/loading/load_context.hpp"

namespace clearway::detail {

struct UrdfRequest {
  struct JointValue {
    double value;
    Location location;
  };

  std::filesystem::path file;
  std::string link;  ///< Empty for the root.
  Location link_location;
  std::map<std::string, JointValue> joints;
  std::map<std::string, std::string> arguments{};  ///< Only a xacro file takes any.
};

/// The collision geometry of a link's subtree, in that link's frame. Parts are named by their link.
std::vector<Part> read_urdf(const UrdfRequest& request, LoadContext& context);

}  // namespace clearway::detail
