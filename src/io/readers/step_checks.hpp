// Open CASCADE reads on past what it does not understand. These throw where that would lose or move
// a solid. A flaw in a colour, a note or a dimension stops nothing.
#pragma once

#include <STEPControl_Reader.hxx>
#include <string>
#include <vector>

namespace clearway::detail {

/// Call it once the file has been read.
void check_step_entities(const STEPControl_Reader& reader);

/// Call it once the file's roots have been transferred. It returns warnings.
std::vector<std::string> check_step_shapes(const STEPControl_Reader& reader);

}  // namespace clearway::detail
