// What one input may hold. Each is far above real use, and docs/problem-files.md lists them.
#pragma once

#include <cstddef>

namespace clearway::detail {

/// Levels of lists and maps in YAML and glTF, and of nodes in a mesh file's scene.
inline constexpr std::size_t nesting_limit = 100;
/// Levels of elements in XML.
inline constexpr std::size_t xml_nesting_limit = 500;
/// Values that a YAML file spells out.
inline constexpr std::size_t yaml_value_limit = 4'000'000;
/// Values that its aliases add.
inline constexpr std::size_t yaml_alias_limit = 1'000'000;
/// Nodes of a mesh file's scene, with each instance counted.
inline constexpr std::size_t mesh_node_limit = 1'000'000;
inline constexpr std::size_t link_limit = 10'000;
/// Models, links and collisions of an SDFormat file, with each include counted.
inline constexpr std::size_t sdf_element_limit = 100'000;
/// A reader in another process may take this long for one file.
inline constexpr unsigned reader_seconds_limit = 600;
/// Triangles and cloud points of one mesh file, and of one problem, with each instance counted.
inline constexpr std::size_t element_limit = 50'000'000;

}  // namespace clearway::detail
