#pragma once

#include <TopoDS_Shape.hxx>

#include "clearway/scene.hpp"

namespace clearway::detail {

/// The faces of a shape as triangles, in its own unit. The mesh's margin bounds how far they were
/// measured to lie from the true surfaces, and is at most the one given. Throws if a face cannot be
/// meshed that finely.
Mesh mesh_of_faces(const TopoDS_Shape& shape, double margin);

}  // namespace clearway::detail
