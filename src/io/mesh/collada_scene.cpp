// The nodes of a DAE file's scene, as the COLLADA 1.4.1 schema lists their children.
#include <algorithm>
#include <numbers>

#include "io/mesh/collada_document.hpp"
#include "io/mesh/face_list.hpp"
#include "io/mesh/mesh_file.hpp"
#include "io/text/input_limits.hpp"
#include "io/text/mesh_lines.hpp"

namespace clearway::detail {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

Eigen::Vector3d direction_in(const double* numbers, const Location& location) {
  const Eigen::Vector3d vector(numbers);
  if (!(vector.norm() > 0)) location.fail("an axis has no length");
  return vector.normalized();
}

Eigen::Affine3d collada_matrix(const std::vector<double>& numbers, const Location& location) {
  const Eigen::Matrix4d matrix = Eigen::Matrix4d(numbers.data()).transpose();
  if ((matrix.row(3) - Eigen::RowVector4d(0, 0, 0, 1)).norm() > 1e-5)
    location.fail("a <matrix> whose last row is not 0 0 0 1 is not supported");
  Eigen::Affine3d transform(matrix);
  transform.makeAffine();
  return transform;
}

Eigen::Affine3d collada_rotation(const std::vector<double>& numbers, const Location& location) {
  if (numbers[3] == 0) return Eigen::Affine3d::Identity();
  return Eigen::Affine3d(
      Eigen::AngleAxisd(numbers[3] * radians_per_degree, direction_in(numbers.data(), location)));
}

/// Shifts points along the second axis, so that the first one tilts by the angle.
Eigen::Affine3d collada_skew(const std::vector<double>& numbers, const Location& location) {
  Eigen::Affine3d skew = Eigen::Affine3d::Identity();
  if (numbers[0] == 0) return skew;
  const Eigen::Vector3d tilted = direction_in(&numbers[1], location);
  const Eigen::Vector3d along = direction_in(&numbers[4], location);
  if (std::abs(tilted.dot(along)) > 1e-6 || std::abs(numbers[0]) >= 90)
    location.fail("a <skew> is supported only between square axes, and by less than 90 degrees");
  skew.linear() += std::tan(numbers[0] * radians_per_degree) * along * tilted.transpose();
  return skew;
}

/// Puts the origin at the eye, with -z toward the point of interest and y up.
Eigen::Affine3d collada_lookat(const std::vector<double>& numbers, const Location& location) {
  const Eigen::Vector3d eye(numbers.data());
  const Eigen::Vector3d back = eye - Eigen::Vector3d(&numbers[3]);
  const Eigen::Vector3d right = Eigen::Vector3d(&numbers[6]).cross(back);
  Eigen::Affine3d pose{Eigen::Translation3d(eye)};
  pose.linear().col(0) = direction_in(right.data(), location);
  pose.linear().col(2) = back.normalized();
  pose.linear().col(1) = back.cross(right).normalized();
  return pose;
}

class ColladaSceneReader {
 public:
  explicit ColladaSceneReader(const std::filesystem::path& file) : document_(file) {}

  MeshFile read() {
    const XmlElement root = document_.root();
    content_.unit = unit_of(root).value_or(1);
    up_axis_ = up_axis_of(root).value_or("Y_UP");
    const XmlElement scene = visual_scene();
    // The first pass only counts, so that a scene that explodes is refused before it fills memory.
    for (const bool is_placing : {false, true}) {
      is_placing_ = is_placing;
      nodes_ = 0;
      add_node(scene, Eigen::Affine3d(Eigen::Scaling(content_.unit)), 0);
    }
    for (const XmlElement library : children(root, "library_animations")) {
      if (!library.child("animation").empty() && content_.warnings.empty())
        content_.warnings.push_back(document_.place(library).describe(
            "animations are not played: each node stands where the scene puts it"));
    }
    return std::move(content_);
  }

 private:
  XmlElement visual_scene() const {
    const XmlElement root = document_.root();
    if (const XmlElement instance = root.child("scene").child("instance_visual_scene")) {
      if (!instance.next_sibling("instance_visual_scene").empty())
        document_.place(instance).fail("a <scene> may have only one <instance_visual_scene>");
      return document_.target(instance, "url", "visual_scene");
    }
    std::vector<XmlElement> scenes;
    for (const XmlElement library : children(root, "library_visual_scenes"))
      append(scenes, children(library, "visual_scene"));
    if (scenes.size() != 1) document_.place(root).fail("no <scene> says which geometry to show");
    return scenes[0];
  }

  std::optional<double> unit_of(XmlElement owner) const {
    const XmlElement unit = owner.child("asset").child("unit");
    if (unit.empty()) return std::nullopt;
    std::string text = unit.attribute("meter").as_string("1");
    std::ranges::replace(text, ',', '.');
    const double metres = number_in(text, document_.place(unit));
    if (metres <= 0) document_.place(unit).fail("the <unit> must be positive");
    return metres;
  }

  static std::optional<std::string> up_axis_of(XmlElement owner) {
    const XmlElement axis = owner.child("asset").child("up_axis");
    if (axis.empty()) return std::nullopt;
    return text_in(axis);
  }

  /// The format lets an element or its library have a unit and an up axis of its own. ROS does not.
  void refuse_own_frame(XmlElement element) const {
    for (const XmlElement owner : {element.parent(), element}) {
      if (std::abs(unit_of(owner).value_or(content_.unit) / content_.unit - 1) > 1e-6 ||
          up_axis_of(owner).value_or(up_axis_) != up_axis_)
        document_.place(element).fail(
            "an <asset> whose <unit> or <up_axis> is not that of the file is not supported");
    }
  }

  std::optional<Eigen::Affine3d> transform_in(XmlElement element) const {
    const std::string_view name = element.name();
    const auto numbers = [&](std::size_t count) { return document_.numbers(element, count); };
    const auto vector = [&] { return Eigen::Vector3d(numbers(3).data()); };
    if (name == "translate") return Eigen::Affine3d(Eigen::Translation3d(vector()));
    if (name == "scale") return Eigen::Affine3d(vector().asDiagonal());
    if (name == "matrix") return collada_matrix(numbers(16), document_.place(element));
    if (name == "rotate") return collada_rotation(numbers(4), document_.place(element));
    if (name == "skew") return collada_skew(numbers(7), document_.place(element));
    if (name == "lookat") return collada_lookat(numbers(9), document_.place(element));
    return std::nullopt;
  }

  /// Cameras and lights have nodes too, and a flaw in those must not stop a load.
  static bool may_hold_geometry(XmlElement node) {
    return std::ranges::any_of(children(node), [](XmlElement child) {
      const std::string_view name = child.name();
      return name == "node" ? may_hold_geometry(child) : !is_transform(name) && !is_unseen(name);
    });
  }

  static bool is_transform(std::string_view name) {
    return name == "translate" || name == "scale" || name == "matrix" || name == "rotate" ||
           name == "skew" || name == "lookat";
  }

  static bool is_unseen(std::string_view name) {
    return name == "asset" || name == "extra" || name == "instance_camera" ||
           name == "instance_light" || name == "evaluate_scene";
  }

  void add_node(XmlElement node, Eigen::Affine3d transform, std::size_t depth) {
    if (depth > nesting_limit)
      document_.place(node).fail("nodes hold each other, or are nested more than " +
                                 std::to_string(nesting_limit) + " deep");
    const std::vector<XmlElement> members = children(node);
    nodes_ += members.size();
    if (nodes_ > mesh_node_limit)
      document_.place(node).fail("the scene has more than " + std::to_string(mesh_node_limit) +
                                 " nodes");
    if (!may_hold_geometry(node)) return;
    refuse_own_frame(node);
    for (const XmlElement member : members) {
      if (const auto step = transform_in(member)) transform = transform * *step;
    }
    for (const XmlElement member : members) add_member(member, transform, depth);
  }

  void add_member(XmlElement member, const Eigen::Affine3d& transform, std::size_t depth) {
    const std::string name = member.name();
    if (name == "node") {
      add_node(member, transform, depth + 1);
    } else if (name == "instance_node") {
      add_node(document_.target(member, "url", "node"), transform, depth + 1);
    } else if (name == "instance_geometry") {
      add_geometry(member, transform);
    } else if (name == "instance_controller") {
      document_.place(member).fail(
          "skinned and morphed meshes (<instance_controller>) are not supported; export them at "
          "rest");
    } else if (!is_transform(name) && !is_unseen(name)) {
      document_.place(member).fail("<" + name + "> is not supported in a node");
    }
  }

  void add_geometry(XmlElement instance, const Eigen::Affine3d& transform) {
    const XmlElement geometry = document_.target(instance, "url", "geometry");
    if (!geometries_.contains(geometry)) {
      refuse_own_frame(geometry);
      geometries_.emplace(geometry, read_collada_geometry(document_, geometry));
    }
    const Mesh& piece = geometries_.at(geometry);
    if (is_placing_) {
      add_instance(content_.mesh, piece, transform);
    } else {
      triangles_ += piece.triangles.size();
      document_.place(instance).blame([&] { require_room_for(triangles_); });
    }
  }

  ColladaDocument document_;
  MeshFile content_;
  std::string up_axis_;
  std::map<XmlElement, Mesh> geometries_;
  bool is_placing_ = false;
  std::size_t nodes_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace

MeshFile read_collada(const std::filesystem::path& file) { return ColladaSceneReader(file).read(); }

}  // namespace clearway::detail
