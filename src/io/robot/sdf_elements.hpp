// Which elements of SDFormat are read, and the numbers in them.
#pragma once

#include "io/loading/load_context.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

/// 107 for "1.7", and 0 for what is no version.
int sdf_version_of(XmlElement element);

/// Removes all from the file's <sdf> that neither shapes nor places geometry. Throws for what may
/// do so and is not supported.
void keep_sdf_geometry(const XmlFile& xml, LoadContext& context);

std::vector<double> sdf_numbers(const XmlFile& xml, XmlElement element);

/// Reads the numbers of a child. Throws unless it is there and has so many numbers.
std::vector<double> sdf_numbers(const XmlFile& xml, XmlElement parent, const char* name,
                                std::size_t count);

}  // namespace clearway::detail
