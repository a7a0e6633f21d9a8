#include "tools/surfaces/surface_model.hpp"

#include <algorithm>

#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {

std::array<Vec3, 2> SurfaceSample::duals() const {
  // Where an edge has shrunk to a pole, the parameter along it stays as it is.
  const Vec3 area = cross(along[0], along[1]);
  const std::array squares{squared_norm(along[0]), squared_norm(along[1])};
  const int longer = squares[0] > squares[1] ? 0 : 1;
  if (squared_norm(area) > 1e-22 * squares[longer] * squares[longer]) {
    const Vec3 inverse = area * (1 / squared_norm(area));
    return {cross(along[1], inverse), cross(inverse, along[0])};
  }
  std::array<Vec3, 2> duals{};
  duals[longer] = along[longer] * (1 / greater(squares[longer], 1e-300));
  return duals;
}

SurfaceModel::SurfaceModel(NetGrid grid, Function function) {
  const auto base = std::make_shared<Base>(Base{std::move(grid), std::move(function)});
  base_ = base;
  for (int axis = 0; axis < 2; ++axis) {
    const int steps = 5 * static_cast<int>(span_count(1 - axis));
    double gap = 0;
    double size = 0;
    for (int i = 0; i <= steps; ++i) {
      const auto point = [&](double share) {
        Uv uv{};
        uv[axis] = std::lerp(breaks(axis).front(), breaks(axis).back(), share);
        uv[1 - axis] =
            std::lerp(breaks(1 - axis).front(), breaks(1 - axis).back(), 1.0 * i / steps);
        return jet_at(locate(uv)).point;
      };
      gap = greater(gap, norm(point(1) - point(0)));
      size = greater(size, norm(point(0.382) - point(0)));
    }
    base->is_closed[axis] = gap < 1e-10 * size;
  }
  for (int i = 0; i < 4; ++i) find_pole(*base, {i / 2, i % 2 == 1});
}

void SurfaceModel::find_pole(Base& base, SurfaceEdge edge) const {
  const int around = 1 - edge.axis;
  Site site = on_edge(locate({}), edge);
  const Vec3 pole = jet_at(site).point;
  double spread = 0;
  double size = 0;
  for (site.span[around] = 0; site.span[around] < span_count(around); ++site.span[around]) {
    for (const double share : {0.0, 0.21, 0.5, 0.83, 1.0}) {
      site.uv[around] = parameter_at(site, around, share);
      const Jet jet = jet_at(site);
      spread = greater(spread, norm(jet.point - pole));
      size = greater(size, norm(jet.along[edge.axis]) * span_width(site, edge.axis));
    }
  }
  if (!(spread < 1e-10 * size)) return;
  const int end = edge.is_upper ? 1 : 0;
  Vector<Net> nets;
  for (site.span[around] = 0; site.span[around] < span_count(around) && !base.function;
       ++site.span[around]) {
    Net& net = nets.emplace_back(*net_of(site.span));
    for (std::size_t i = 0; i < net.controls.size(); ++i) {
      const auto row =
          static_cast<int>(edge.axis == 0 ? i / (net.degrees[1] + 1) : i % (net.degrees[1] + 1));
      Weighted& control = net.controls[i];
      control.moment =
          row == end * net.degrees[edge.axis] ? Vec3{} : control.moment - pole * control.weight;
    }
  }
  base.is_pole[edge.axis][end] = true;
  base.polar_nets[edge.axis][end] = std::move(nets);
  base.poles[edge.axis][end] = pole;
}

std::optional<SurfaceEdge> SurfaceModel::pole_near(const Site& site) const {
  for (int i = 0; i < 4; ++i) {
    const SurfaceEdge edge{i / 2, i % 2 == 1};
    if (is_pole(edge) && site.span[edge.axis] == (edge.is_upper ? span_count(edge.axis) - 1 : 0) &&
        depth_from(site, edge) < 0.5)
      return edge;
  }
  return std::nullopt;
}

Site SurfaceModel::on_edge(Site site, SurfaceEdge edge) const {
  site.span[edge.axis] = edge.is_upper ? span_count(edge.axis) - 1 : 0;
  site.uv[edge.axis] = edge.is_upper ? breaks(edge.axis).back() : breaks(edge.axis).front();
  return site;
}

std::optional<Site> SurfaceModel::in_next_span(Site site, int axis, bool is_upper) const {
  const Index count = span_count(axis);
  if (site.span[axis] == (is_upper ? count - 1 : 0) && !is_closed(axis)) return std::nullopt;
  site.span[axis] = (site.span[axis] + (is_upper ? 1 : count - 1)) % count;
  site.uv[axis] = breaks(axis)[site.span[axis] + (is_upper ? 0 : 1)];
  return site;
}

Site SurfaceModel::off_pole(Site site, double depth) const {
  const std::optional<SurfaceEdge> pole = pole_near(site);
  if (pole && std::fabs(depth_from(site, *pole)) < depth)
    site.uv[pole->axis] = parameter_at(site, pole->axis, pole->is_upper ? 1 - depth : depth);
  return site;
}

SurfaceModel SurfaceModel::moved(double distance, bool flips) const {
  SurfaceModel model = *this;
  model.offset_ = (flips ? -offset_ : offset_) + distance;
  model.facing_ = flips ? -facing_ : facing_;
  return model;
}

const Net* SurfaceModel::net_of(std::array<Index, 2> span) const {
  return base_->function ? nullptr : &base_->grid.nets[span[0] * span_count(1) + span[1]];
}

Site SurfaceModel::locate(Uv uv) const {
  Site site{};
  for (int axis = 0; axis < 2; ++axis) {
    const Vector<double>& marks = breaks(axis);
    const double period = marks.back() - marks.front();
    if (is_closed(axis) && (uv[axis] < marks.front() || uv[axis] > marks.back()))
      uv[axis] -= period * std::floor((uv[axis] - marks.front()) / period);
    site.uv[axis] = lesser(greater(marks.front(), uv[axis]), marks.back());
    site.span[axis] = static_cast<Index>(
        std::upper_bound(marks.begin() + 1, marks.end() - 1, site.uv[axis]) - marks.begin() - 1);
  }
  return site;
}

bool SurfaceModel::is_beyond_edge(const Site& site) const {
  for (int axis = 0; axis < 2; ++axis) {
    const double slack = span_slack * span_width(site, axis);
    if (!is_closed(axis) && !(site.uv[axis] >= breaks(axis).front() - slack &&
                              site.uv[axis] <= breaks(axis).back() + slack))
      return true;
  }
  return false;
}

Jet SurfaceModel::jet_at(const Site& site) const {
  if (const Net* net = net_of(site.span)) {
    Vec3 origin{};
    if (const std::optional<SurfaceEdge> pole = pole_near(site)) {
      const int end = pole->is_upper ? 1 : 0;
      net = &base_->polar_nets[pole->axis][end][site.span[1 - pole->axis]];
      origin = base_->poles[pole->axis][end];
    }
    const Jet jet = net->jet(within_span(site, 0), within_span(site, 1));
    return {origin + jet.point,
            {jet.along[0] * (1 / span_width(site, 0)), jet.along[1] * (1 / span_width(site, 1))}};
  }
  const Uv uv{std::clamp(site.uv[0], breaks(0).front(), breaks(0).back()),
              std::clamp(site.uv[1], breaks(1).front(), breaks(1).back())};
  if (std::isnan(uv[0] + uv[1])) return {splat(NAN), {}};
  const SurfacePoint given = base_->function(uv[0], uv[1]);
  if (!(given.point + given.du + given.dv).allFinite())
    throw Error("the surface is not finite at u = " + to_text(uv[0]) + ", v = " + to_text(uv[1]));
  return {
      from_eigen(given.point + given.du * (site.uv[0] - uv[0]) + given.dv * (site.uv[1] - uv[1])),
      {from_eigen(given.du), from_eigen(given.dv)}};
}

SurfaceSample SurfaceModel::base_sample(const Site& site) const {
  SurfaceSample result{jet_at(site), {}};
  Vec3 area = cross(result.along[0], result.along[1]);
  const double reach = squared_norm(result.along[0] * span_width(site, 0)) +
                       squared_norm(result.along[1] * span_width(site, 1));
  if (const std::optional<SurfaceEdge> pole = pole_near(site)) {
    // At a pole, the normal of a place just beside it. Past one, the parameters turn over.
    const Site beside = off_pole(site, base_->function ? 1e-7 : 1e-13);
    const Jet jet = beside.uv == site.uv ? Jet(result) : jet_at(beside);
    area = cross(jet.along[0], jet.along[1]) * (depth_from(beside, *pole) < 0 ? -1 : 1);
  } else if (!(norm(area) * span_width(site, 0) * span_width(site, 1) > 1e-8 * reach)) {
    // Likewise where the two tangents are parallel, as at a corner of a disc.
    Site beside = site;
    for (int axis = 0; axis < 2; ++axis)
      beside.uv[axis] += (within_span(site, axis) < 0.5 ? 1e-7 : -1e-7) * span_width(site, axis);
    const Jet jet = jet_at(beside);
    area = cross(jet.along[0], jet.along[1]);
  }
  result.normal = norm(area) > 0 ? area * (facing_ / norm(area)) : Vec3{0, 0, 1};
  return result;
}

SurfaceSample SurfaceModel::sample(const Site& site) const {
  SurfaceSample result = base_sample(site);
  for (int axis = 0; axis < 2 && offset_ != 0; ++axis) {
    // A difference, since a user's own surface has no second derivatives. Only Newton's steps use
    // it.
    Site beside = site;
    const double step = (within_span(site, axis) < 0.5 ? 1e-6 : -1e-6) * span_width(site, axis);
    beside.uv[axis] += step;
    result.along[axis] =
        result.along[axis] + (base_sample(beside).normal - result.normal) * (offset_ / step);
  }
  result.point = result.point + result.normal * offset_;
  return result;
}

}  // namespace detail

using detail::SurfaceModel;

ParametricSurface::ParametricSurface(const NurbsPatch& patch)
    : model_(std::make_shared<SurfaceModel>(
          SurfaceModel(detail::nets_of(patch)).moved(0, patch.flip))) {}

ParametricSurface ParametricSurface::ruled(const NurbsCurve& first, const NurbsCurve& second) {
  return ParametricSurface(std::make_shared<SurfaceModel>(detail::ruled_nets(first, second)));
}

ParametricSurface ParametricSurface::custom(std::function<SurfacePoint(double, double)> function,
                                            const Eigen::AlignedBox2d& domain, int cells) {
  if (!function || !domain.sizes().allFinite() || !(domain.sizes().minCoeff() > 0))
    throw Error("a surface needs a function, and a domain with some width each way");
  if (cells < 1 || cells > 512) throw Error("a surface has 1 to 512 cells each way");
  detail::NetGrid grid;
  for (int axis = 0; axis < 2; ++axis) {
    for (int i = 0; i <= cells; ++i)
      grid.breaks[axis].push_back(
          std::lerp(domain.min()[axis], domain.max()[axis], 1.0 * i / cells));
  }
  return ParametricSurface(std::make_shared<SurfaceModel>(std::move(grid), std::move(function)));
}

ParametricSurface ParametricSurface::offset(double distance) const {
  if (!std::isfinite(distance)) throw Error("an offset must be finite");
  return ParametricSurface(std::make_shared<SurfaceModel>(model_->moved(distance, false)));
}

ParametricSurface ParametricSurface::flipped() const {
  return ParametricSurface(std::make_shared<SurfaceModel>(model_->moved(0, true)));
}

Eigen::AlignedBox2d ParametricSurface::domain() const {
  return {Eigen::Vector2d(model_->breaks(0).front(), model_->breaks(1).front()),
          Eigen::Vector2d(model_->breaks(0).back(), model_->breaks(1).back())};
}

SurfacePoint ParametricSurface::at(const Eigen::Vector2d& uv) const {
  const detail::SurfaceSample sample = model_->sample(model_->locate({uv.x(), uv.y()}));
  return {to_eigen(sample.point), to_eigen(sample.along[0]), to_eigen(sample.along[1])};
}

Eigen::Vector3d ParametricSurface::normal(const Eigen::Vector2d& uv) const {
  return to_eigen(model_->base_sample(model_->locate({uv.x(), uv.y()})).normal);
}

}  // namespace clearway
