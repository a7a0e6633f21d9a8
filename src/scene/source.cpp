#include "scene/source.hpp"

#include <algorithm>
#include <map>

#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

bool answers_to(const SourcePart& part, const std::string& name) {
  return part.name.starts_with(name) &&
         (part.name.size() == name.size() || part.name[name.size()] == '/');
}

bool is_same_mesh(const Mesh& a, const Mesh& b) {
  return a.margin == b.margin && a.is_surface == b.is_surface && a.is_filled == b.is_filled &&
         a.may_be_open == b.may_be_open && a.triangles == b.triangles && a.vertices == b.vertices;
}

/// Parts with equal meshes get the same shape.
Vector<SourcePart> named_sources(const std::vector<Part>& parts, const std::string& list) {
  Vector<SourcePart> sources;
  std::map<std::array<double, 3>, Vector<std::shared_ptr<const Shape>>> by_first_vertex;
  const auto shared = [&](const Shape& shape) {
    const Mesh* mesh = std::get_if<Mesh>(&shape);
    if (mesh == nullptr || mesh->vertices.empty()) return std::make_shared<const Shape>(shape);
    const Eigen::Vector3d& first = mesh->vertices[0];
    auto& alike = by_first_vertex[{first.x(), first.y(), first.z()}];
    for (const std::shared_ptr<const Shape>& other : alike) {
      if (is_same_mesh(*mesh, std::get<Mesh>(*other))) return other;
    }
    return alike.emplace_back(std::make_shared<const Shape>(shape));
  };
  for (const Part& part : parts) {
    std::string name =
        part.name.empty() ? list + "[" + std::to_string(sources.size()) + "]" : part.name;
    sources.push_back({std::move(name), shared(part.shape), part.position, part.orientation});
  }
  return sources;
}

std::vector<Part> parts_of(const Vector<SourcePart>& sources) {
  std::vector<Part> parts;
  parts.reserve(sources.size());
  for (const SourcePart& part : sources)
    parts.push_back({part.name, *part.shape, part.position, part.orientation});
  return parts;
}

}  // namespace

SourcePart source_of(Part part) {
  return {std::move(part.name), std::make_shared<const Shape>(std::move(part.shape)), part.position,
          part.orientation};
}

Source source_of(const Scene& scene) {
  validate(scene);
  return {{.orientation = scene.orientation,
           .bounds = scene.bounds,
           .clearance = scene.clearance,
           .tolerance = scene.tolerance,
           .allowed_contacts = scene.allowed_contacts,
           .turn = scene.turn},
          named_sources(scene.gripper, "gripper"),
          named_sources(scene.obstacles, "obstacles")};
}

Scene scene_of(const Source& source) {
  Scene scene = source.settings;
  scene.gripper = parts_of(source.gripper);
  scene.obstacles = parts_of(source.obstacles);
  return scene;
}

Vector<PartPair> allowed_pairs(const Source& source) {
  Vector<PartPair> pairs;
  for (const AllowedContact& contact : source.settings.allowed_contacts) {
    const Vector<Index> obstacles = parts_named(source.obstacles, contact.obstacle, "obstacle");
    for (const Index gripper_part :
         parts_named(source.gripper, contact.gripper_part, "gripper part")) {
      for (const Index obstacle : obstacles) pairs.push_back(part_pair(gripper_part, obstacle));
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

double largest_margin(View<SourcePart> parts) {
  double margin = 0;
  for (const SourcePart& part : parts) {
    if (const Mesh* mesh = std::get_if<Mesh>(part.shape.get()))
      margin = greater(margin, mesh->margin);
  }
  return margin;
}

bool has_part_named(const Vector<SourcePart>& parts, const std::string& name) {
  return std::ranges::any_of(parts, [&](const SourcePart& part) { return answers_to(part, name); });
}

Vector<Index> parts_named(const Vector<SourcePart>& parts, const std::string& name,
                          const std::string& role) {
  Vector<Index> found;
  for (Index i = 0; i < parts.size(); ++i) {
    if (answers_to(parts[i], name)) found.push_back(i);
  }
  if (!found.empty()) return found;

  constexpr std::size_t listed_limit = 30;
  Vector<std::string> known;
  for (const SourcePart& part : parts) {
    if (known.size() <= listed_limit && std::ranges::count(known, part.name) == 0)
      known.push_back(known.size() < listed_limit ? part.name : "and more");
  }
  throw Error("there is no " + role + " " + in_quotes(name) +
              (known.empty() ? "" : "; there are " + comma_list(known)));
}

}  // namespace clearway::detail
