#include "parts/ignored_parts.hpp"

#include "body/image_builder.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"
#include "parts/pixels_on_part.hpp"
#include "util/interruption.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// The part's pose is seen from the camera.
void drop_what_is_on(const PlacedPart& part, DepthImage& image) {
  const Lens lens = lens_of(image);
  PixelsOnPart pixels(part, lens, image.ignore_within + image.margin);
  const PixelRect rect = pixels.rect();
  for (Index y = rect.first_y; y < rect.end_y; ++y) {
    check_interruption();
    for (Index x = rect.first_x; x < rect.end_x; ++x) {
      float& value = image.depths[y * image.width + x];
      if (pixels.has(x, y, value * image.scale)) value = no_depth;
    }
  }
}

void drop_what_is_on(const PlacedPart& part, PointCloud& cloud) {
  const Transform<> into_part = part.pose.inverse();
  NearPointTest is_on(part.body, part.root, cloud.ignore_within + cloud.radius);
  std::size_t count = 0;
  std::erase_if(cloud.points, [&](const Eigen::Vector3d& point) {
    check_interruption(count++);
    return point.allFinite() && is_on(into_part(from_eigen(point)));
  });
}

struct Ignoring {
  const Source& source;
  const BodyOptions& options;
  const Assembly& former;
  const PlaceMovingParts& place_moving;

  template <class ImageOrCloud>
  ImageOrCloud applied(ImageOrCloud shape, const SourcePart& own) const {
    const IgnoredParts ignored = ignored_parts(source, shape.ignore);
    Vector<PlacedPart> parts;
    if (!ignored.moving.empty()) {
      if (shape.seen_at.empty())
        throw Error("it names a part that moves, so 'seen_at' must say where that stood");
      parts = place_moving(ignored.moving, shape.seen_at);
    }
    const Assembly obstacles = build_body(sources_of(ignored.obstacles, own), options, former);
    if (!obstacles.body->nodes.empty()) parts.push_back({obstacles.view(), 0, {}});
    const Transform<> into_shape =
        options.frame.after({from_eigen(own.position), quaternion_of(own.orientation).rotation()})
            .inverse();
    for (const PlacedPart& part : parts)
      drop_what_is_on({part.body, part.root, into_shape.after(part.pose)}, shape);
    shape.ignore.clear();
    shape.seen_at.clear();
    return shape;
  }

  Vector<SourcePart> sources_of(View<Index> obstacles, const SourcePart& own) const {
    Vector<SourcePart> parts;
    for (const Index obstacle : obstacles) {
      const SourcePart& part = source.obstacles[obstacle];
      if (&part == &own || std::holds_alternative<DepthImage>(*part.shape))
        throw Error("it cannot name itself or a depth image, as it does with " +
                    in_quotes(part.name));
      parts.push_back(part);
    }
    return parts;
  }
};

}  // namespace

void apply_ignore(Source& source, const BodyOptions& options, const Assembly& former,
                  const PlaceMovingParts& place_moving) {
  const Ignoring ignoring{source, options, former, place_moving};
  for (SourcePart& part : source.obstacles) {
    const auto apply_to = [&](const auto* shape) {
      if (shape == nullptr || shape->ignore.empty()) return;
      try {
        part.shape = std::make_shared<const Shape>(ignoring.applied(*shape, part));
      } catch (const Error& error) {
        throw Error("the 'ignore' of obstacle " + in_quotes(part.name) + ": " + error.what());
      }
    };
    apply_to(std::get_if<DepthImage>(part.shape.get()));
    apply_to(std::get_if<PointCloud>(part.shape.get()));
  }
}

}  // namespace clearway::detail
