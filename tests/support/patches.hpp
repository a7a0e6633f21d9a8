// Surfaces whose seams are known, and random ones. Normals point outward, or for a plane along u x
// v.
#pragma once

#include "clearway/surfaces.hpp"

namespace clearway::testing {

/// From -1 to 1 times each of the two vectors.
NurbsPatch plane_patch(const Eigen::Vector3d& centre, const Eigen::Vector3d& u,
                       const Eigen::Vector3d& v);
/// In four rational spans about z.
NurbsCurve circle_curve(double radius, double z);
/// About z, and centred.
NurbsPatch cylinder_patch(double radius, double length);
NurbsPatch sphere_patch(double radius);
/// z = a x^2 + b y^2, for x and y from -1 to 1.
NurbsPatch quadric_patch(double a, double b);
NurbsPatch placed(NurbsPatch patch, const Eigen::Isometry3d& pose);

/// Both are graphs over the unit square, and the second is then tilted.
std::array<NurbsPatch, 2> random_bicubic_pair(std::uint64_t seed);

}  // namespace clearway::testing
