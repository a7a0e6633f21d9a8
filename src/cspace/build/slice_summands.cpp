#include "cspace/build/slice_summands.hpp"

#include <algorithm>

#include "body/radius.hpp"
#include "cspace/build/shapes.hpp"
#include "cspace/query/slice_cells.hpp"

namespace clearway::detail {
namespace {

constexpr double slice_facet_limit = 4e5;
// The frontiers count at least 12 facets for each summand, so its number fits a cell.
static_assert(slice_facet_limit / 12 < std::numeric_limits<decltype(SliceCell::obstacle)>::max());

/// The hulls are left out, since they stay as they are in all slices.
Frontier turned_frontier(const BodyView& body, const Frontier& unturned, const Rotation& turn,
                         const Slicing& slicing) {
  Frontier frontier{unturned.summands, unturned.vertices, unturned.faces, unturned.edges, {}};
  for (Vec3& vertex : frontier.vertices) vertex = turn(vertex);
  for (SummandFace& face : frontier.faces) face.normal = turn(face.normal);
  for (SummandEdge& edge : frontier.edges)
    edge = {turn(edge.point), turn(edge.direction), turn(edge.left), turn(edge.right)};
  const FrontierView view = view_of(frontier);
  const PiecesView hulls = view_of(unturned.hulls);
  for (Index i = 0; i < frontier.summands.size(); ++i) {
    const Operand gripper{body, hulls, view, frontier.summands[i], &turn};
    const auto reach = [&](Vec3 normal) {
      const auto [first, last] = slicing.outer_rises(gripper, i, normal);
      return gripper.outer_height(normal) + greater(first, last);
    };
    const auto reaches = [&](double sign) {
      return Vec3{reach({sign, 0, 0}), reach({0, sign, 0}), reach({0, 0, sign})};
    };
    frontier.summands[i].box = {-reaches(-1), reaches(1)};
  }
  return frontier;
}

}  // namespace

SlicedGripper::SlicedGripper(const SpaceData& data, Vec3 given_axis, Vector<Index> given_nodes,
                             SummandDetail given_detail, int threads)
    : axis(given_axis),
      nodes(std::move(given_nodes)),
      detail(given_detail),
      frontier(build_summands(data.bodies.gripper.view(), nodes, {true, data.layout.clearance},
                              detail, {}, threads)) {
  const PiecesView hulls = view_of(frontier.hulls);
  for (const Summand& summand : frontier.summands) {
    const Piece& piece = hulls.pieces[summand.piece];
    radii.push_back(radius_of(hulls, piece, axis));
    reach = greater(reach, radius_of(hulls, piece, Vec3{}) + summand.growth);
  }
}

FrontierNodes SliceSummands::nodes_for(const SpaceData& data, double radius) {
  const Layout& layout = data.layout;
  const BodyPair bodies = data.bodies.view();
  FrontierNodes nodes =
      choose_frontier(bodies, layout.local_bounds(),
                      layout.clearance + layout.tolerance + 2 * radius, slice_facet_limit);
  // The largest parts of the gripper are the likeliest to settle a query.
  std::ranges::stable_sort(nodes.gripper, {},
                           [&](Index node) { return -bodies.moving.nodes[node].size(); });
  return nodes;
}

Vector<Index> SliceSummands::add_obstacles(const SpaceData& data, View<Index> nodes,
                                           const SliceShape& shape, const SliceSummands* former,
                                           int threads) {
  const Assembly& assembly = data.bodies.obstacles;
  FormerFrontier kept{};
  if (former != nullptr) kept = {view_of(former->obstacles), assembly.former_nodes};
  obstacles = build_summands(assembly.view(), nodes, {}, gripper->detail, kept, threads);
  FormerShapes shapes{kept.frontier, {}, Vector<Index>(nodes.size(), no_index)};
  if (former != nullptr) shapes.placements = former->placements;
  for (Index i = 0; i < nodes.size(); ++i) {
    if (const Summand* twin = kept.twin_of(nodes[i]))
      shapes.twins[i] = static_cast<Index>(twin - kept.frontier.summands.data());
  }
  const ShapeLimits limits{gripper->reach, largest(data.layout.bounds.size()) / 2 + shape.most_pad,
                           std::ranges::any_of(gripper->frontier.summands, &Summand::is_connected)};
  placements = place_shapes(assembly.view(), obstacles, limits, shapes);
  return std::move(shapes.twins);
}

TurnedGripper SliceSummands::turned_for(const SpaceData& data, const SliceShape& shape, Index slice,
                                        Frontier& frontier) const {
  const Rotation middle =
      Rotation::about(gripper->axis, shape.first_angle + (slice + 0.5) / shape.per_radian);
  frontier = turned_frontier(data.bodies.gripper.view(), gripper->frontier, middle,
                             input_for(data, shape, {}).slicing);
  return {middle, view_of(frontier)};
}

BuildInput SliceSummands::input_for(const SpaceData& data, const SliceShape& shape,
                                    View<TurnedGripper> slices) const {
  Layout layout = data.layout;
  layout.grid = shape.grid;
  layout.leaves_clouds_to_sums = false;
  const double half_angle = (0.5 + SliceShape::overlap) / shape.per_radian;
  // A piece that wraps others may reach farther than the gripper.
  const double radius = gripper->radii.empty() ? 0 : std::ranges::max(gripper->radii);
  return {layout,
          data.bodies.view(),
          view_of(gripper->frontier),
          view_of(obstacles),
          {.slices = slices,
           .placements = placements,
           .axis = gripper->axis,
           .half_angle = half_angle,
           .half_turn = Rotation::about(gripper->axis, half_angle),
           .radii = gripper->radii,
           .spare = share::path_margin * layout.tolerance,
           .most_pad = shape.most_pad,
           .most_rise = (radius + layout.clearance) * half_angle * (1 + half_angle) +
                        layout.tolerance + 4 * (layout.float_margin + ShapePlacement::error),
           .is_tight = !layout.is_heavy}};
}

}  // namespace clearway::detail
