// A saved space: a header, the scene, the built arrays, and a checksum of all that. The arrays are
// a cache. Where they are of another layout, the space is built again from the scene.
#include "body/node_blocks.hpp"
#include "cspace/build/heavy_geometry.hpp"
#include "cspace/build/pipeline.hpp"
#include "cspace/grid/grid_shape.hpp"
#include "cspace/saved/array_checks.hpp"
#include "cspace/saved/saved_file.hpp"
#include "cspace/saved/scene_bytes.hpp"
#include "cspace/space_state.hpp"
#include "util/location.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

/// Raise it when the arrays change in layout or meaning, or when a fault in building them is
/// mended.
constexpr std::uint32_t arrays_version = 8;
static_assert(sizeof(Piece) == 40 && sizeof(BvhNode) == 160 && sizeof(BoxNode) == 56 &&
              sizeof(Anchor) == 80 && sizeof(Cluster) == 40 && sizeof(Enclosure) == 48 &&
              sizeof(PartRecord) == 184 && sizeof(Summand) == 96 && sizeof(Cell) == 28);

/// In place of that version: the space has no tables yet, or has images, whose arrays are quick to
/// build.
constexpr std::uint32_t no_arrays = 0xFFFFFFFF;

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

struct SavedSpace {
  Source source;
  std::optional<SpaceData> data;
  bool has_other_arrays = false;
};

SavedSpace read_space_file(const std::filesystem::path& file) {
  SavedSpace saved;
  read_saved(file, false, [&](SavedVersions versions, ByteReader& reader) {
    Scene scene = get_scene(reader);
    if (versions.format == saved_turning) scene.turn = get_turn(reader);
    saved.source = source_of(scene);
    if (versions.arrays == arrays_version) saved.data = get_arrays(reader, saved.source);
    saved.has_other_arrays = !saved.data && versions.arrays != no_arrays;
  });
  return saved;
}

}  // namespace
}  // namespace detail

void ConfigurationSpace::save(const std::filesystem::path& file) const {
  const bool has_turn = !(turn() == Turn{});
  const std::uint32_t format = has_turn ? detail::saved_turning : detail::saved_translation;
  const bool has_arrays = space_->view.bodies.fixed.images.empty() && !space_->last_with_tables;
  const std::uint32_t arrays = has_arrays ? detail::arrays_version : detail::no_arrays;
  detail::write_saved(file, {format, arrays}, [&](detail::ByteWriter& writer) {
    put_scene(space_->source, writer);
    if (has_turn) put_turn(turn(), writer);
    if (!has_arrays) return;
    writer.put(space_->data.layout.grid.count);
    const detail::Bodies& bodies = space_->data.bodies;
    detail::for_each_array(space_->data, *bodies.gripper.body, *bodies.obstacles.body,
                           [&](const auto& array) { writer.put_array(array); });
  });
}

ConfigurationSpace ConfigurationSpace::load(const std::filesystem::path& file,
                                            const SpaceOptions& options) {
  auto saved = detail::read_space_file(file);
  std::optional<detail::SpaceData>& data = saved.data;
  const auto make_data = [&](detail::Space& space) {
    if (data && bytes_of(view_of(data->arrays)) <=
                    detail::translation_budget(space.source.settings, options))
      return std::move(*data);
    const std::string why = data ? "is over the memory budget" : "was saved by another release";
    if (data || saved.has_other_arrays) {
      detail::warn(options.on_warning,
                   detail::Location{file}.describe(why + ", and is built again from its scene"));
    }
    return detail::Location{file}.blame([&] { return space.build(); });
  };
  return ConfigurationSpace(
      std::make_shared<const detail::Space>(std::move(saved.source), options, nullptr, make_data));
}

}  // namespace clearway
