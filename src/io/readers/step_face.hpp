#pragma once

#include <TopoDS_Face.hxx>
#include <gp_Pnt.hxx>

#include "clearway/scene.hpp"
#include "math/vec3.hpp"

namespace clearway::detail {

inline Vec3 vec_of(const gp_Pnt& point) { return {point.X(), point.Y(), point.Z()}; }

/// Takes the triangles that Open CASCADE has given a face, and refines them until they were
/// measured to lie within `limit` of its surface. Appends them, as the face is placed and wound,
/// and returns the largest distance that it measured. Throws if they do not come that close.
double add_fitted_face(const TopoDS_Face& face, double limit, Mesh& mesh);

}  // namespace clearway::detail
