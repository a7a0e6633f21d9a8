#include "scene/source.hpp"

#include <algorithm>
#include <map>

#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// It leaves out `Mesh::may_be_open`, which changes no geometry.
template <class Kind>
bool is_same_kind(const Kind& a, const Kind& b) {
  if constexpr (std::is_same_v<Kind, Mesh>) {
    return a.margin == b.margin && a.is_surface == b.is_surface && a.is_filled == b.is_filled &&
           a.triangles == b.triangles && a.vertices == b.vertices;
  } else if constexpr (std::is_same_v<Kind, PointCloud>) {
    return a.radius == b.radius && a.viewpoint == b.viewpoint && a.points == b.points;
  } else if constexpr (std::is_same_v<Kind, DepthImage>) {
    const auto fields = [](const DepthImage& own) {
      return std::tie(own.width, own.fx, own.fy, own.cx, own.cy, own.scale, own.margin, own.missing,
                      own.depths);
    };
    return fields(a) == fields(b);
  } else if constexpr (requires { a.size; }) {
    return a.size == b.size;
  } else if constexpr (requires { a.radii; }) {
    return a.radii == b.radii;
  } else if constexpr (requires { a.length; }) {
    return a.radius == b.radius && a.length == b.length;
  } else {
    return a.radius == b.radius;
  }
}

bool names_a_link(const Source& source, const std::string& name) {
  return source.robot &&
         (has_part_named(source.robot->links, name) || has_part_named(source.gripper, name));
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
      const Mesh& known = std::get<Mesh>(*other);
      if (mesh->may_be_open == known.may_be_open && is_same_kind(*mesh, known)) return other;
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

Source source_of(const Scene& scene, std::optional<RobotSource> robot) {
  robot ? validate_around_robot(scene) : validate(scene);
  return {{.orientation = scene.orientation,
           .bounds = scene.bounds,
           .clearance = scene.clearance,
           .tolerance = scene.tolerance,
           .allowed_contacts = scene.allowed_contacts,
           .turn = scene.turn},
          named_sources(scene.gripper, "gripper"),
          named_sources(scene.obstacles, "obstacles"),
          std::move(robot)};
}

Scene scene_of(const Source& source) {
  Scene scene = source.settings;
  scene.gripper = parts_of(source.gripper);
  scene.obstacles = parts_of(source.obstacles);
  return scene;
}

bool is_same_shape(const Shape& a, const Shape& b) {
  const auto is_like_b = [&]<class Kind>(const Kind& own) {
    return is_same_kind(own, std::get<Kind>(b));
  };
  return &a == &b || (a.index() == b.index() && std::visit(is_like_b, a));
}

std::set<const Shape*> shapes_in(const Source& source) {
  std::set<const Shape*> shapes;
  for (const auto* parts : {&source.gripper, &source.obstacles}) {
    for (const SourcePart& part : *parts) shapes.insert(part.shape.get());
  }
  return shapes;
}

std::string_view name_at(const Vector<SourcePart>& parts, std::int32_t index) {
  const bool known = index >= 0 && static_cast<std::size_t>(index) < parts.size();
  return known ? std::string_view(parts[index].name) : std::string_view();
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

bool has_sides_of(const AllowedContact& contact, const Source& source) {
  return (has_part_named(source.gripper, contact.gripper_part) ||
          names_a_link(source, contact.gripper_part)) &&
         (has_part_named(source.obstacles, contact.obstacle) ||
          names_a_link(source, contact.obstacle));
}

void require_sides_of(const AllowedContact& contact, const Source& source) {
  if (has_sides_of(contact, source)) return;
  Vector<SourcePart> moving = source.gripper;
  Vector<SourcePart> others = source.obstacles;
  if (source.robot) {
    append(moving, source.robot->links);
    append(others, moving);
  }
  parts_named(moving, contact.gripper_part, source.robot ? "link or gripper part" : "gripper part");
  parts_named(others, contact.obstacle, source.robot ? "obstacle or link" : "obstacle");
}

IgnoredParts ignored_parts(const Source& source, const std::vector<std::string>& names) {
  Vector<SourcePart> all = source.robot ? source.robot->links : Vector<SourcePart>();
  const Index first_gripper_part = size_of(all);
  const Index first_obstacle = append(all, source.gripper).end();
  append(all, source.obstacles);
  std::set<Index> found;
  for (const std::string& name : names) {
    if (!has_part_named(all, name) && (name == "gripper" || (name == "robot" && source.robot))) {
      for (Index i = name == "robot" ? 0 : first_gripper_part; i < first_obstacle; ++i)
        found.insert(i);
      continue;
    }
    for (const Index i : parts_named(all, name, source.robot ? "part or link" : "part"))
      found.insert(i);
  }
  IgnoredParts parts;
  for (const Index i : found) {
    if (i < first_obstacle) parts.moving.push_back(i);
    if (i >= first_obstacle) parts.obstacles.push_back(i - first_obstacle);
  }
  return parts;
}

bool answers_to(const SourcePart& part, const std::string& name) {
  return part.name.starts_with(name) &&
         (part.name.size() == name.size() || part.name[name.size()] == '/');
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
