#pragma once

#include <TopoDS_Face.hxx>

#include "clearway/scene.hpp"

namespace clearway::detail {

/// Takes the triangles that Open CASCADE has given a face, and refines them until they were
/// measured to lie within `limit` of its surface. Appends them, as the face is placed and wound,
/// and returns the largest distance that it measured. Throws if they do not come that close.
double add_fitted_face(const TopoDS_Face& face, double limit, Mesh& mesh);

}  // namespace clearway::detail
