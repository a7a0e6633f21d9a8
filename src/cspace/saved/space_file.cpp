// A saved space: a header, the scene, the built arrays, and a checksum of all that. The arrays are
// a cache. Where they are of another layout, the space is built again from the scene.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "body/node_blocks.hpp"
#include "cspace/build/heavy_geometry.hpp"
#include "cspace/build/pipeline.hpp"
#include "cspace/grid/grid_shape.hpp"
#include "cspace/saved/array_checks.hpp"
#include "cspace/saved/scene_bytes.hpp"
#include "cspace/space_state.hpp"
#include "util/binary_file.hpp"
#include "util/location.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

constexpr std::string_view space_file_magic = "CLEARWAY";
/// Version 2 has the turn after the scene. A space without one is still saved as version 1.
constexpr std::uint32_t space_file_version = 2;
/// Raise it when the arrays change in layout or meaning, or when a fault in building them is
/// mended.
constexpr std::uint32_t arrays_version = 7;
static_assert(sizeof(Piece) == 40 && sizeof(BvhNode) == 160 && sizeof(BoxNode) == 56 &&
              sizeof(Anchor) == 80 && sizeof(Cluster) == 40 && sizeof(Enclosure) == 48 &&
              sizeof(PartRecord) == 160 && sizeof(Summand) == 96 && sizeof(Cell) == 28);

struct FileHeader {
  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint32_t arrays_version;
  std::uint64_t size;  ///< The whole file has so many bytes.
};

/// The blocks of nodes are left out. They follow from the nodes, and are quickly made again.
template <class Data, class AnyBody, class Visit>
void for_each_array(Data& data, AnyBody& gripper, AnyBody& obstacles, const Visit& visit) {
  const auto unless_blocks = [&]<class Array>(Array& array) {
    if constexpr (!std::is_same_v<typename Array::value_type, NodeBlock>) visit(array);
  };
  Body::zip(unless_blocks, gripper);
  visit(data.bodies.gripper.parts);
  Body::zip(unless_blocks, obstacles);
  visit(data.bodies.obstacles.parts);
  Frontier::zip(visit, data.gripper_frontier);
  Frontier::zip(visit, data.obstacle_frontier);
  CellArrays<Vector>::zip(visit, data.arrays);
}

std::uint64_t checksum_of(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

FileHeader checked_header(std::string_view bytes) {
  if (bytes.empty() || !space_file_magic.starts_with(bytes.substr(0, space_file_magic.size())))
    throw Error("is not a saved space");
  if (bytes.size() < sizeof(FileHeader) + 8) throw Error("is cut off within its header");
  const auto header = ByteReader(bytes).get<FileHeader>();
  if (header.version < 1 || header.version > space_file_version)
    throw Error("is a saved space of version " + std::to_string(header.version) +
                ", and this release reads versions 1 to " + std::to_string(space_file_version));
  if (header.size != bytes.size())
    throw Error(std::string(bytes.size() < header.size ? "is cut off" : "is corrupt") +
                ": it has " + std::to_string(bytes.size()) + " bytes, not " +
                std::to_string(header.size));
  const std::size_t end = bytes.size() - 8;
  if (checksum_of(bytes.substr(0, end)) != ByteReader(bytes.substr(end)).get<std::uint64_t>())
    throw Error("is corrupt: its checksum is wrong");
  return header;
}

SpaceData get_arrays(ByteReader& reader, const Source& source) {
  SpaceData data{layout_of(source.settings), {}, {}};
  const auto count = reader.get<Vector3<Index>>();
  const Vec3 size = data.layout.bounds.size();
  for (int axis = 0; axis < 3; ++axis) {
    if (count[axis] < 1 || count[axis] > (size[axis] > 0 ? voxels_per_side_limit : 1))
      throw Error("its grid has no valid size");
  }
  data.layout.grid = grid_with(size, {1.0 * count.x, 1.0 * count.y, 1.0 * count.z});
  const auto gripper = std::make_shared<Body>();
  const auto obstacles = std::make_shared<Body>();
  data.bodies.gripper.body = gripper;
  data.bodies.obstacles.body = obstacles;
  data.bodies.allowed = allowed_pairs(source);
  for_each_array(data, *gripper, *obstacles, [&](auto& array) { reader.get_array(array); });
  if (!reader.is_done()) throw Error("it goes on past its arrays");
  data.layout.levels = box_levels(size_of(data.arrays.cells));
  check_arrays(data, source);
  add_node_blocks(*gripper);
  add_node_blocks(*obstacles);
  data.layout.is_heavy = PieceCounts(data.view().bodies.moving).is_heavy() ||
                         PieceCounts(data.view().bodies.fixed).is_heavy();
  return data;
}

/// Without arrays if they are of another layout.
std::pair<Source, std::optional<SpaceData>> read_space_file(const std::filesystem::path& file) {
  constexpr std::size_t gibibyte_limit = 64;
  const std::string bytes = read_bytes(file, gibibyte_limit);
  const FileHeader header = Location{file}.blame([&] { return checked_header(bytes); });
  try {
    ByteReader reader(
        std::string_view(bytes).substr(sizeof(FileHeader), bytes.size() - sizeof(FileHeader) - 8));
    Scene scene = get_scene(reader);
    if (header.version > 1) scene.turn = get_turn(reader);
    Source source = source_of(scene);
    std::optional<SpaceData> data;
    if (header.arrays_version == arrays_version) data = get_arrays(reader, source);
    return {std::move(source), std::move(data)};
  } catch (const Error& error) {
    Location{file}.fail(std::string("is corrupt: ") + error.what());
  }
}

}  // namespace
}  // namespace detail

void ConfigurationSpace::save(const std::filesystem::path& file) const {
  const bool has_turn = !(turn() == Turn{});
  detail::FileHeader header{
      {}, has_turn ? detail::space_file_version : 1, detail::arrays_version, 0};
  detail::space_file_magic.copy(header.magic.data(), header.magic.size());
  detail::ByteWriter writer;
  writer.put(header);
  put_scene(space_->source, writer);
  if (has_turn) put_turn(turn(), writer);
  writer.put(space_->data.layout.grid.count);
  const detail::Bodies& bodies = space_->data.bodies;
  detail::for_each_array(space_->data, *bodies.gripper.body, *bodies.obstacles.body,
                         [&](const auto& array) { writer.put_array(array); });
  header.size = writer.bytes().size() + 8;
  std::memcpy(writer.bytes().data(), &header, sizeof(header));
  writer.put(detail::checksum_of(writer.bytes()));
  detail::write_file(file, writer.bytes());
}

ConfigurationSpace ConfigurationSpace::load(const std::filesystem::path& file,
                                            const SpaceOptions& options) {
  auto saved = detail::read_space_file(file);
  std::optional<detail::SpaceData>& data = saved.second;
  const auto make_data = [&](detail::Space& space) {
    if (data && bytes_of(view_of(data->arrays)) <=
                    detail::translation_budget(space.source.settings, options))
      return std::move(*data);
    const std::string why = data ? "is over the memory budget" : "was saved by another release";
    detail::warn(options.on_warning,
                 detail::Location{file}.describe(why + ", and is built again from its scene"));
    return detail::Location{file}.blame([&] { return space.build(); });
  };
  return ConfigurationSpace(
      std::make_shared<const detail::Space>(std::move(saved.first), options, nullptr, make_data));
}

}  // namespace clearway
