// Leaves urdfdom only what shapes the geometry, in words that all its versions know. It would pass
// over what it does not know, and stop at flaws in what planning never uses.
#pragma once

#include "io/robot/urdf_model.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

/// Cleans the file's <robot> in place. Returns a model that lacks only urdfdom's part.
UrdfModel clean_urdf(const XmlFile& xml, const std::set<std::string>& macros);

}  // namespace clearway::detail
