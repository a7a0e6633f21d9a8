#include <nlohmann/json.hpp>

#include "io/input_limits.hpp"
#include "io/ply_table.hpp"
#include "io/scene_graph_checks.hpp"

namespace clearway::detail {
namespace {

using GltfJson = nlohmann::json;

const GltfJson& list_at(const GltfJson& object, const char* key) {
  static const GltfJson none = GltfJson::array();
  return object.contains(key) ? object.at(key) : none;
}

const GltfJson& item_of(const GltfJson& root, const char* list, const GltfJson& index) {
  return root.at(list).at(index.get<std::size_t>());
}

/// Corners, for a mesh of triangles.
double index_count(const GltfJson& root, const GltfJson& mesh) {
  double count = 0;
  for (const GltfJson& primitive : list_at(mesh, "primitives")) {
    const GltfJson& accessor =
        primitive.value("indices", primitive.at("attributes").at("POSITION"));
    count += item_of(root, "accessors", accessor).at("count").get<double>();
  }
  return count;
}

void check_gltf_nodes(const GltfJson& root) {
  const GltfJson& nodes = list_at(root, "nodes");
  std::vector<std::size_t> parents(nodes.size(), nodes.size());
  double corners = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (const GltfJson& child : list_at(nodes.at(i), "children")) {
      const auto number = child.get<std::size_t>();
      if (number >= nodes.size() || std::exchange(parents[number], i) != nodes.size())
        throw Error("node " + child.dump() + " does not exist, or has two parents");
    }
    if (nodes[i].contains("mesh"))
      corners += index_count(root, item_of(root, "meshes", nodes[i]["mesh"]));
    if (corners > 3.0 * element_limit)
      throw Error("the scene has more than " + std::to_string(element_limit) + " triangles");
  }
  for (std::size_t parent : parents) {
    for (std::size_t depth = 0; parent != nodes.size(); parent = parents[parent]) {
      if (++depth > nesting_limit)
        throw Error("nodes hold each other, or are nested more than " +
                    std::to_string(nesting_limit) + " deep");
    }
  }
}

void check_gltf_sizes(const GltfJson& root, double file_size) {
  for (const GltfJson& accessor : list_at(root, "accessors")) {
    const auto count = accessor.at("count").get<double>();
    const double room =
        accessor.contains("bufferView")
            ? item_of(root, "bufferViews", accessor["bufferView"]).at("byteLength").get<double>()
            : 100 * file_size;  // Compressed, or sparse.
    if (!(count >= 0 && count <= std::min(room, 3.0 * element_limit)))
      throw Error("an accessor counts " + accessor["count"].dump() +
                  " items, which the file does not hold");
  }
}

void check_gltf_json(std::string_view text, std::size_t file_size, const Location& location) {
  location.blame([&] {
    try {
      const GltfJson root =
          GltfJson::parse(text, [](int depth, GltfJson::parse_event_t, GltfJson&) {
            if (depth > static_cast<int>(nesting_limit))
              throw Error("lists and maps are nested more than " + std::to_string(nesting_limit) +
                          " deep");
            return true;
          });
      if (!root.at("asset").at("version").get<std::string>().starts_with("2"))
        throw Error("only glTF 2 is supported");
      for (const GltfJson& extension : list_at(root, "extensionsUsed")) {
        if (extension == "EXT_mesh_gpu_instancing" || extension == "EXT_meshopt_compression" ||
            extension == "KHR_mesh_quantization")
          throw Error("the extension " + extension.dump() + " is not supported; export without it");
      }
      check_gltf_sizes(root, static_cast<double>(file_size));
      check_gltf_nodes(root);
    } catch (const GltfJson::exception& error) {
      throw Error(std::string("not valid glTF: ") + error.what());
    }
  });
}

}  // namespace

void check_gltf(std::string_view text, const std::filesystem::path& file) {
  check_gltf_json(text, text.size(), {file});
}

void check_glb(std::string_view bytes, const std::filesystem::path& file) {
  const auto word = [&](std::size_t at) {
    return static_cast<std::size_t>(ScalarType{'U', 4}.read(bytes.substr(at), false));
  };
  if (bytes.size() < 20 || !bytes.starts_with("glTF"))
    Location{file}.fail("not a binary glTF file");
  const std::size_t json_end = 20 + word(12);
  if (word(8) > bytes.size() || json_end > bytes.size() ||
      (json_end + 8 <= bytes.size() && json_end + 8 + word(json_end) > bytes.size()))
    Location{file}.fail(table_is_cut_off);
  check_gltf_json(bytes.substr(20, word(12)), bytes.size(), {file});
}

}  // namespace clearway::detail
