// Curved surfaces, the seams where they meet, and fillets. Link clearway::tools.
#pragma once

#include <functional>
#include <memory>

#include "clearway/error.hpp"
#include "clearway/motion.hpp"
#include "clearway/scene.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

namespace detail {
class SurfaceModel;
}

/// Without knots it is a Bezier patch, with u and v from 0 to 1. Degrees are at most 15.
struct NurbsPatch {
  std::vector<std::vector<Eigen::Vector3d>> points{};  ///< Indexed [u][v].
  std::vector<std::vector<double>> weights{};          ///< Positive, or none.
  std::array<int, 2> degrees{};
  std::array<std::vector<double>, 2> knots{};  ///< For u and v: as many as points + degree + 1.
  bool flip = false;                           ///< Reverses the normal, dP/du x dP/dv.
};

/// Without knots it is a Bezier curve, with a parameter from 0 to 1. Its degree is at most 15.
struct NurbsCurve {
  std::vector<Eigen::Vector3d> points{};
  std::vector<double> weights{};
  int degree = 0;
  std::vector<double> knots{};
};

/// Holds a point of a surface, and its derivatives by u and by v.
struct SurfacePoint {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  Eigen::Vector3d du = Eigen::Vector3d::Zero();
  Eigen::Vector3d dv = Eigen::Vector3d::Zero();
};

/// A surface is immutable, and its copies share their data.
class ParametricSurface {
 public:
  /// Throws if the points, weights, degrees and knots do not fit together.
  ParametricSurface(const NurbsPatch& patch);

  /// Joins the first curve, at v = 0, to the second, at v = 1, by straight lines. u runs from 0 to
  /// 1 along both.
  static ParametricSurface ruled(const NurbsCurve& first, const NurbsCurve& second);
  /// Makes a surface of your own function, which is called within the domain only. With no control
  /// net, it is bounded by samples: no ripple may be narrower than one of `cells` equal steps along
  /// u or v.
  static ParametricSurface custom(std::function<SurfacePoint(double u, double v)> function,
                                  const Eigen::AlignedBox2d& domain, int cells = 8);

  /// Returns the surface moved by this distance along its normal.
  ParametricSurface offset(double distance) const;
  /// Returns the surface with its normal reversed.
  ParametricSurface flipped() const;

  /// Returns the range of u and v.
  Eigen::AlignedBox2d domain() const;
  /// These return the point and the unit normal at (u, v). Beyond the domain, both wrap round where
  /// the surface is closed, and else clamp.
  SurfacePoint at(const Eigen::Vector2d& uv) const;
  Eigen::Vector3d normal(const Eigen::Vector2d& uv) const;

 private:
  friend class detail::SurfaceModel;
  explicit ParametricSurface(std::shared_ptr<const detail::SurfaceModel> model)
      : model_(std::move(model)) {}

  std::shared_ptr<const detail::SurfaceModel> model_;
};

/// Returns a mesh with no inside, which the patch is within `margin` of. For a scene a twentieth of
/// its tolerance suits.
Mesh to_mesh(const NurbsPatch& patch, double margin);

/// A spline is cubic Bezier pieces, end to end. Their tangents agree, but at a crease.
using Spline = std::vector<std::array<Eigen::Vector3d, 4>>;

/// Returns the length along the spline.
double length(const Spline& spline);

struct SeamPoint {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  Eigen::Vector2d uv_a = Eigen::Vector2d::Zero();
  Eigen::Vector2d uv_b = Eigen::Vector2d::Zero();
};

struct SeamBranch {
  std::vector<SeamPoint> points{};  ///< A closed branch ends with its first.
  /// It passes through the points.
  Spline spline{};
  bool closed = false;
  bool tangent = false;  ///< The surfaces touch along it, and do not cross.
  /// If false, tracing stopped short of an end, so the seam may go on beyond this branch.
  bool finished = true;
};

struct Seam {
  /// The longest comes first.
  std::vector<SeamBranch> branches{};
  /// The normals are parallel at these: at a lone touch, or where branches cross or end.
  std::vector<SeamPoint> tangent_points{};
  /// Each area that the two share has a list of samples.
  std::vector<std::vector<SeamPoint>> overlaps{};

  /// These count the pairs of quadtree nodes that were tested, and all pairs of leaves.
  std::size_t tested_pairs = 0;
  std::size_t leaf_pairs = 0;
};

/// Finds where two surfaces meet. Points and splines are within `tolerance` of both. Throws for a
/// tolerance that is too fine for their coordinates.
Seam intersect(const ParametricSurface& a, const ParametricSurface& b, double tolerance);

struct FilletSection {
  /// This is the ball's centre, with the (u, v) at which it touches each surface.
  SeamPoint center{};
  double radius = 0;
  Eigen::Vector3d on_a = Eigen::Vector3d::Zero();
  Eigen::Vector3d on_b = Eigen::Vector3d::Zero();
};

/// A fillet runs along the first surface's normal times the second's.
struct Fillet {
  std::vector<FilletSection> sections;
  /// These pass through the sections.
  Spline center;
  Spline contact_a;
  Spline contact_b;
  bool closed;
  /// u runs along it from 0 to 1, and v along each arc from the first surface to the second.
  ParametricSurface surface;
};

/// Returns what a ball leaves as it rolls on the sides that the normals point to: one fillet for
/// each branch. Throws, and says where, if the radius does not fit.
std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b, double radius,
                           double tolerance);
/// The radius changes evenly along each branch.
std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b,
                           double start_radius, double end_radius, double tolerance);
/// `radius` gets the share of the way along, from 0 to 1. The results keep a copy of it.
std::vector<Fillet> fillet(const ParametricSurface& a, const ParametricSurface& b,
                           const std::function<double(double)>& radius, double tolerance);

/// Returns a mesh that is within about `tolerance` of the fillet, and wound toward the ball.
Mesh to_mesh(const Fillet& fillet, double tolerance);

/// Moves the gripper's origin along the path at `tool_offset` from it, within `tolerance`. The
/// trajectory is smooth up to the acceleration, within the limits, and at rest at the ends and at
/// creases.
Trajectory follow(const Spline& path, const Eigen::Vector3d& tool_offset, const Limits& limits = {},
                  double tolerance = 1e-5);

}  // namespace clearway
