#include "body/image_builder.hpp"

#include <algorithm>

#include "body/image_steps.hpp"
#include "util/large_pages.hpp"

namespace clearway::detail {
namespace {

/// Lays out the levels, and returns the counts of depths and of fronts.
std::array<Index, 2> add_levels(Image& image) {
  const auto filled_up = [](Index count, Index unit) { return divide_up(count, unit) * unit; };
  const Lens& lens = image.lens;
  // A tile of the second level reads all its pixels.
  image.levels[0] = {0, 0, 0, filled_up(lens.width, block_width),
                     filled_up(lens.height, block_width)};
  Index depths = image.levels[0].columns * image.levels[0].rows;
  Index fronts = 0;
  for (Index side = tile_split; side < greater(lens.width, lens.height); side *= tile_split) {
    const Index columns = filled_up(divide_up(lens.width, side), tile_split);
    const Index rows = filled_up(divide_up(lens.height, side), tile_split);
    image.levels[++image.top_level] = {depths, depths + columns * rows, fronts, columns, rows};
    depths += 2 * columns * rows;
    fronts += image.top_level >= first_slanted_level ? columns * rows : 0;
  }
  return {depths, fronts};
}

/// The pixels come first among `count` depths.
Vector<float> kept_pixels(const DepthImage& given, const Image& image, Index count) {
  Vector<float> depths;
  reserve_in_large_pages(depths, count);
  Vector<float> row(image.levels[0].columns, no_depth);
  for (std::size_t y = 0; y < given.height; ++y) {
    std::ranges::transform(
        std::span(given.depths).subspan(y * given.width, given.width), row.begin(),
        [missing = image.missing](float value) { return kept_value(value, missing); });
    append(depths, row);
  }
  depths.resize(count, no_depth);
  return depths;
}

/// Gives what `FillTile` does on level 1, which has most tiles, for a whole row of them at once.
template <class Pick>
void fill_first_level(const Image& image, FloatDepths to_metres, const Pick& pick,
                      const float* pixels, float* tiles) {
  static_assert(tile_split == 4 && first_slanted_level > 1);
  const std::size_t width = image.levels[0].columns;
  const auto of_four = [&](const float* first, std::size_t stride) {
    return pick(pick(first[0], first[stride]), pick(first[2 * stride], first[3 * stride]));
  };
  Vector<float> columns(width);
  for (Index row = 0; row < image.levels[1].rows; ++row, pixels += tile_split * width) {
    for (std::size_t x = 0; x < width; ++x) columns[x] = of_four(pixels + x, width);
    for (std::size_t x = 0; x < width; x += tile_split)
      *tiles++ = to_metres(of_four(&columns[x], 1));
  }
}

OrientedBox box_of_view(const Image& image) {
  const Lens& lens = image.lens;
  Aabb box{Vec3{}, Vec3{}};
  box.add(Vec3{lens.first_u, lens.first_v, 1} * image.far);
  box.add(Vec3{lens.u_at(lens.width), lens.v_at(lens.height), 1} * image.far);
  return {image.camera(box.centre()), image.camera.rotation.columns, box.size() * 0.5};
}

}  // namespace

Lens lens_of(const DepthImage& image) {
  return {(-0.5 - image.cx) / image.fx,
          (-0.5 - image.cy) / image.fy,
          image.fx,
          image.fy,
          1 / image.fx,
          1 / image.fy,
          static_cast<Index>(image.width),
          static_cast<Index>(image.height)};
}

Body build_image(const DepthImage& given, const Transform<>& camera, double range) {
  Body body;
  Image& image = body.images.emplace_back(
      Image{.camera = camera,
            .lens = lens_of(given),
            .scale = given.scale,
            .margin = given.margin,
            .far = norm(camera.translation) + range,
            .node = 0,
            .top_level = 0,
            .levels = {},
            .missing = given.missing == DepthImage::Missing::blocked ? 0 : no_depth});
  const auto [depth_count, front_count] = add_levels(image);
  body.depths = kept_pixels(given, image, depth_count);
  body.fronts.resize(front_count);
  if (float* depths = body.depths.data(); image.top_level > 0) {
    fill_first_level(
        image, {image, -1}, [](float a, float b) { return lesser(a, b); }, depths,
        depths + image.levels[1].first_least);
    fill_first_level(
        image, {image, 1}, [](float a, float b) { return greater(a, b); }, depths,
        depths + image.levels[1].first_greatest);
  }
  for (Index level = 2; level <= image.top_level; ++level) {
    const FillTile fill(image, level, body.depths.data(), body.fronts.data());
    for (Index row = 0; row < image.levels[level].rows; ++row) {
      for (Index column = 0; column < image.levels[level].columns; ++column) fill(column, row);
    }
  }
  body.nodes.push_back({.box = box_of_view(image), .block = 0});
  return body;
}

}  // namespace clearway::detail
