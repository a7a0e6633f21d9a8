// All that libsdformat is asked is where each frame lies. But it holds every file to the rules of
// version 1.9 on names and joints, which older and newer files need not keep.
#pragma once

#include <span>

#include "io/text/xml_file.hpp"

namespace clearway::detail {

/// Takes the <sdf> of a file and of all that it includes. Removes the joints that serve no pose as
/// its frame, and marks the names that libsdformat would refuse.
void suit_frames_to_libsdformat(std::span<const XmlElement> roots);

/// The name of a model or a link as its file has it. It is empty for a model that stands for a
/// world.
std::string unmarked(const std::string& name);

}  // namespace clearway::detail
