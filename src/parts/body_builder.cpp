#include "parts/body_builder.hpp"

#include <map>
#include <numeric>
#include <set>

#include "body/box_fit.hpp"
#include "body/bvh_item.hpp"
#include "body/node_blocks.hpp"
#include "clearway/error.hpp"
#include "math/box_tree.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "parts/mesh_warnings.hpp"
#include "util/large_pages.hpp"
#include "util/messages.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

/// Where the arrays of a part are copied from.
struct Stock {
  BodyView body;
  PartRecord record;
  Index part;
  bool is_kept;
  Vec3 shift{};  ///< A copy of a mesh moves by this.

  Vec3 centre() const { return body.nodes[record.spans.nodes.first].box.centre + shift; }
};

class Assembler {
 public:
  explicit Assembler(const Assembly& former) : former_(former) {}

  /// It may take arrays from the parts that were just built.
  Assembly assemble(Vector<Stock> stocks, std::span<PartBody> built) {
    assembly_.parts.resize(stocks.size());
    BodySpans room;
    std::set<const void*> counted;
    for (const Stock& stock : stocks) {
      assembly_.parts[stock.part].notes = stock.record.notes;
      BodySpans::zip_own([](Range& sum, Range span) { sum.count += span.count; }, room,
                         stock.record.spans);
      BodySpans::zip_shared(
          [&](Range& sum, Range span, auto array) {
            if (span.count > 0 && counted.insert(&array[span.first]).second)
              sum.count += span.count;
          },
          room, stock.record.spans, stock.body);
    }
    if (room.nodes.count + stocks.size() >= most_nodes)
      throw Error("a body has too many pieces: its tree may have " + std::to_string(most_nodes) +
                  " nodes");
    if (room.images.count > most_images)
      throw Error("a scene has at most " + std::to_string(most_images) + " depth images");
    for (PartBody& part : built) {
      if (room.depths.count > 0 && part.body.depths.size() == room.depths.count)
        copier_.take_depths(part.body.depths);
    }
    // The spare room is for the nodes that join the parts.
    Body::zip_shared([&](auto& array, Range sum) { reserve_in_large_pages(array, sum.count); },
                     body_, room);
    Body::zip_own(
        [&](auto& array, Range sum) { reserve_in_large_pages(array, sum.count + stocks.size()); },
        body_, room);
    std::erase_if(stocks, [](const Stock& stock) { return stock.record.spans.nodes.count == 0; });
    if (!stocks.empty()) add_subtree(stocks);
    check_interruption();
    add_node_blocks(body_);
    add_box_trees();
    assembly_.body = built_;
    return std::move(assembly_);
  }

 private:
  void add_subtree(std::span<Stock> stocks) {
    if (stocks.size() == 1) {
      add_part(stocks[0]);
      return;
    }
    const Index root = size_of(body_.nodes);
    body_.nodes.emplace_back();
    assembly_.former_nodes.push_back(no_index);
    const std::size_t half =
        split_at_median(stocks, [](const Stock& stock) { return stock.centre(); });
    add_subtree(stocks.first(half));
    const Index second = size_of(body_.nodes);
    add_subtree(stocks.subspan(half));

    const Index twin =
        former_parent(assembly_.former_nodes[root + 1], assembly_.former_nodes[second]);
    assembly_.former_nodes[root] = twin;
    join_children(body_, root, second);
    BvhNode& node = body_.nodes[root];
    node.shell_count = body_.nodes[root + 1].shell_count + body_.nodes[second].shell_count;
    node.box = twin != no_index ? former_.body->nodes[twin].box : fit_box(view_of(body_), root);
  }

  Index former_parent(Index first, Index second) const {
    const bool were_siblings = first != no_index && first > 0 && second != no_index &&
                               former_.body->nodes[first - 1].second_child == second;
    return were_siblings ? first - 1 : no_index;
  }

  void add_part(const Stock& stock) {
    assembly_.parts[stock.part].spans = copier_.copy(stock.body, stock.record.spans, stock.part);
    if (!(stock.shift == Vec3{}))
      translate_part(body_, assembly_.parts[stock.part].spans, stock.shift);
    const Range nodes = stock.record.spans.nodes;
    for (Index i = nodes.first; i < nodes.end(); ++i)
      assembly_.former_nodes.push_back(stock.is_kept ? i : no_index);
  }

  void add_box_trees() {
    Vector<Aabb> boxes;
    for (const Solid& solid : body_.solids) {
      const Enclosure& outside = body_.enclosures[solid.enclosures.first];
      boxes.push_back(minkowski_sum(body_.triangle_trees[outside.tree.first].box,
                                    {outside.shift, outside.shift}));
    }
    body_.solid_tree = build_box_tree(boxes);
    boxes.clear();
    for (const Anchor& anchor : body_.anchors)
      boxes.push_back(body_.nodes[anchor.node].in_cloud ? anchor.shell_box
                                                        : Aabb{anchor.point, anchor.point});
    body_.anchor_tree = build_box_tree(boxes);
  }

  const Assembly& former_;
  Assembly assembly_;
  std::shared_ptr<Body> built_ = std::make_shared<Body>();
  Body& body_ = *built_;
  PartCopier copier_{body_};
};

struct BodyRecipe {
  View<SourcePart> parts;
  const BodyOptions& options;

  Assembly build(const Assembly& former, int threads) const {
    Vector<Stock> stocks(parts.size());
    Vector<Index> missing;
    bool is_same = parts.size() == former.parts.size();
    for (Index i = 0; i < parts.size(); ++i) {
      const Index kept = parts[i].kept;
      const auto serves = [&](Index part) {
        return part < former.parts.size() &&
               former.parts[part].notes.hull_error <= options.hull_allowance &&
               former.parts[part].notes.valid_range >= options.range;
      };
      if (serves(kept)) {
        stocks[i] = {former.view(), former.parts[kept], i, true};
      } else if (std::holds_alternative<Mesh>(*parts[i].shape) && serves(parts[i].moved)) {
        stocks[i] = {former.view(), former.parts[parts[i].moved], i, false,
                     options.frame.rotation(from_eigen(parts[i].shift))};
      } else {
        missing.push_back(i);
      }
      is_same = is_same && kept == i;
    }
    if (is_same && missing.empty()) {
      Assembly shared{former.body, former.parts, Vector<Index>(former.body->nodes.size())};
      std::iota(shared.former_nodes.begin(), shared.former_nodes.end(), 0);
      return shared;
    }

    const Vector<Index> originals = originals_among(missing);
    Vector<PartBody> built(missing.size());
    parallel_for(missing.size(), 1, threads, [&](std::size_t k) {
      const SourcePart& part = parts[missing[k]];
      if (originals[k] == k)
        built[k] = build_part(*part.shape, placement_of(part), options.tolerance,
                              options.hull_allowance, options.range);
    });
    for (Index k = 0; k < missing.size(); ++k) {
      const Index i = missing[k];
      const PartBody& original = built[originals[k]];
      const Eigen::Vector3d step = parts[i].position - parts[missing[originals[k]]].position;
      const BodyView view = view_of(original.body);
      stocks[i] = {view,
                   {spans_of(view), original.notes},
                   i,
                   false,
                   options.frame.rotation(from_eigen(step))};
    }
    Assembly assembly = Assembler(former).assemble(std::move(stocks), built);
    for (Index k = 0; k < missing.size(); ++k) {
      const Mesh* mesh = std::get_if<Mesh>(parts[missing[k]].shape.get());
      if (mesh == nullptr || mesh->is_surface || mesh->may_be_open) continue;
      if (std::string text = warning_of(built[k].leaks, mesh->is_filled); !text.empty())
        assembly.warnings_by_part.emplace_back(missing[k], std::move(text));
    }
    return assembly;
  }

  /// For each of these parts, the place in the list of the first one that it is a moved copy of.
  Vector<Index> originals_among(View<Index> chosen) const {
    Vector<Index> originals;
    std::map<std::pair<const Shape*, std::array<double, 4>>, Index> firsts;
    for (const Index i : chosen) {
      const SourcePart& part = parts[i];
      const Eigen::Quaterniond& q = part.orientation;
      const Index own = size_of(originals);
      originals.push_back(
          std::holds_alternative<Mesh>(*part.shape)
              ? firsts.try_emplace({part.shape.get(), {q.x(), q.y(), q.z(), q.w()}}, own)
                    .first->second
              : own);
    }
    return originals;
  }

  Transform<> placement_of(const SourcePart& part) const {
    return options.frame.after(
        {from_eigen(part.position), quaternion_of(part.orientation).rotation()});
  }
};

}  // namespace

Assembly build_body(View<SourcePart> parts, const BodyOptions& options, const Assembly& former,
                    int threads) {
  // The spare is for an allowance that was computed from this very margin.
  if (2 * largest_margin(parts) > options.hull_allowance + 1e-9 * options.tolerance)
    throw Error("a mesh's margin may be at most " + to_text(options.hull_allowance / 2) +
                " m here");
  Assembly assembly = BodyRecipe{parts, options}.build(former, threads);
  CLEARWAY_ASSERT(depth_of(assembly.body->nodes) <= bvh_depth_limit);
  return assembly;
}

double Assembly::hull_error() const {
  double error = 0;
  for (const PartRecord& part : parts) error = greater(error, part.notes.hull_error);
  return error;
}

void warn_of_new_meshes(const Assembly& assembly, View<SourcePart> parts, const std::string& role,
                        std::set<const Shape*>& known, const WarningHandler& on_warning) {
  for (const auto& [part, text] : assembly.warnings_by_part) {
    if (known.insert(parts[part].shape.get()).second)
      warn(on_warning, role + in_quotes(parts[part].name) + ": " += text);
  }
}

Aabb box_of(const Body& body, const PartRecord& part) {
  Aabb box;
  for (const Anchor& anchor : slice<Anchor>(body.anchors, part.spans.anchors))
    box.add(anchor.shell_box);
  return box;
}

}  // namespace clearway::detail
