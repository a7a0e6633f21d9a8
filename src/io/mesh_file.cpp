#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <span>

#include "clearway/problem.hpp"
#include "geometry/validation.hpp"
#include "io/mesh_checks.hpp"
#include "io/text_file.hpp"
#include "support/messages.hpp"

namespace clearway {
namespace {

constexpr std::array formats{".stl", ".obj", ".ply", ".off", ".dae", ".gltf", ".glb"};

/// Gives Assimp the checked content in place of the file. A glTF file's buffers come from disk.
class CheckedFile final : public Assimp::DefaultIOSystem {
 public:
  CheckedFile(std::string path, std::string content)
      : path_(std::move(path)), content_(std::move(content)) {}

  bool Exists(const char* path) const override {
    return path == path_ || DefaultIOSystem::Exists(path);
  }

  Assimp::IOStream* Open(const char* path, const char* mode) override {
    if (path != path_) return DefaultIOSystem::Open(path, mode);
    return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(content_.data()),
                                      content_.size());
  }

 private:
  std::string path_;
  std::string content_;
};

void add_faces(const aiMesh& source, const Eigen::Affine3d& transform, Mesh& mesh) {
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (const aiVector3D& v : std::span(source.mVertices, source.mNumVertices)) {
    mesh.vertices.emplace_back(transform * Eigen::Vector3d(v.x, v.y, v.z));
  }
  const bool mirrored = transform.linear().determinant() < 0;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    if (face.mNumIndices == 0) continue;
    // A line or a point stays, as a collapsed triangle.
    const auto corner = [&](unsigned i) {
      return first + face.mIndices[std::min(i, face.mNumIndices - 1)];
    };
    mesh.triangles.push_back({corner(0), corner(mirrored ? 2 : 1), corner(mirrored ? 1 : 2)});
  }
}

Mesh flatten(const aiScene& scene) {
  Mesh mesh;
  std::vector<std::pair<const aiNode*, Eigen::Affine3d>> pending{
      {scene.mRootNode, Eigen::Affine3d::Identity()}};
  while (!pending.empty()) {
    auto [node, transform] = pending.back();
    pending.pop_back();
    Eigen::Affine3d own;
    for (int i = 0; i < 16; ++i) own(i / 4, i % 4) = node->mTransformation[i / 4][i % 4];
    transform = transform * own;
    for (const unsigned index : std::span(node->mMeshes, node->mNumMeshes)) {
      add_faces(*scene.mMeshes[index], transform, mesh);
    }
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren))
      pending.emplace_back(child, transform);
  }
  return mesh;
}

}  // namespace

Mesh load_mesh(const std::filesystem::path& file) {
  const detail::Location location{file};
  const std::string format = detail::lower_case(file.extension().string());
  if (std::ranges::count(formats, format) == 0) {
    location.fail("a mesh file's name must end in one of " + detail::comma_list(formats));
  }

  Assimp::Importer importer;
  const std::string name = file.string() + (format == ".off" || format == ".ply" ? ".obj" : "");
  importer.SetIOHandler(
      new CheckedFile(name, detail::read_checked_mesh(file, format)));  // It takes ownership.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene =
      importer.ReadFile(name, aiProcess_Triangulate | aiProcess_ValidateDataStructure);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    location.fail("cannot be read as a mesh: " + std::string(importer.GetErrorString()));
  }
  Mesh mesh = flatten(*scene);
  location.blame([&] { detail::validate(mesh); });
  return mesh;
}

}  // namespace clearway
