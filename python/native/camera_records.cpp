// Depth images and point clouds, from the arrays that cameras give.
#include "device_batches.hpp"

namespace clearway::python {

struct MissingNames {
  static constexpr std::array all{"free", "blocked"};
};
template <>
struct Convert<DepthImage::Missing> : AsName<DepthImage::Missing, MissingNames> {};

namespace {

template <class Value, class Visit>
void each_ignore_field(Value& value, const Visit& visit) {
  CLEARWAY_FIELD(ignore), CLEARWAY_FIELD(seen_at), CLEARWAY_FIELD(ignore_within);
}

/// These are all but the points.
struct CloudFields {
  static constexpr const char* name = "PointCloud";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(radius), CLEARWAY_FIELD(viewpoint), each_ignore_field(value, visit);
  }
};

/// These are all but the depths and their scale.
struct ImageFields {
  static constexpr const char* name = "DepthImage";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(fx), CLEARWAY_FIELD(fy), CLEARWAY_FIELD(cx), CLEARWAY_FIELD(cy),
        CLEARWAY_FIELD(margin), CLEARWAY_FIELD(missing), each_ignore_field(value, visit);
  }
};

nb::object on_host(const nb::object& array) {
  return is_on_cuda(array) ? nb::module_::import_("clearway._device").attr("on_host")(array)
                           : array;
}

}  // namespace

bool Convert<PointCloud>::is_one(nb::handle source) {
  return AsRecord<PointCloud, CloudFields>::is_one(source);
}

PointCloud Convert<PointCloud>::from(nb::handle source, const Where& where) {
  PointCloud cloud = AsRecord<PointCloud, CloudFields>::from(source, where);
  const Where own{"points", &where};
  const nb::object points = on_host(source.attr("points"));
  const Numbers numbers(points, own);
  const bool is_organized = numbers.rank() == 3 && numbers.extent(2) == 3;
  cloud.points.resize(is_organized ? numbers.size() / 3 : numbers.rows_of(3));
  for (std::size_t i = 0; i < cloud.points.size(); ++i)
    cloud.points[i] = Eigen::Vector3d(numbers.doubles() + 3 * i);
  return cloud;
}

nb::object Convert<PointCloud>::to(const PointCloud& cloud) {
  nb::object result = AsRecord<PointCloud, CloudFields>::to(cloud);
  result.attr("points") = to_python(cloud.points);
  return result;
}

bool Convert<DepthImage>::is_one(nb::handle source) {
  return AsRecord<DepthImage, ImageFields>::is_one(source);
}

DepthImage Convert<DepthImage>::from(nb::handle source, const Where& where) {
  DepthImage image = AsRecord<DepthImage, ImageFields>::from(source, where);
  const Where own{"depths", &where};
  const nb::object given =
      nb::module_::import_("numpy").attr("asarray")(on_host(source.attr("depths")));
  const char kind = nb::str(given.attr("dtype").attr("kind")).c_str()[0];
  const bool is_whole = kind == 'u' || kind == 'i';
  if (!is_whole && kind != 'f') own.fail_type("real numbers", source.attr("depths"));
  // A float holds a depth to a micrometre at 16 m, which is far within any tolerance.
  const nb::object floats =
      given.attr("astype")("float32", nb::arg("order") = "C", nb::arg("copy") = false);
  const Numbers numbers(floats, own, true);
  if (numbers.rank() != 2) numbers.fail_shape("(h, w)");
  image.height = numbers.extent(0);
  image.width = numbers.extent(1);
  if (numbers.is_float()) {
    const auto* first = static_cast<const float*>(numbers.data());
    image.depths.assign(first, first + numbers.size());
  } else {
    image.depths.assign(numbers.doubles(), numbers.doubles() + numbers.size());
  }
  image.scale = from_python<std::optional<double>>(source.attr("scale"), {"scale", &where})
                    .value_or(is_whole ? 0.001 : 1);
  return image;
}

nb::object Convert<DepthImage>::to(const DepthImage& image) {
  nb::object result = AsRecord<DepthImage, ImageFields>::to(image);
  result.attr("depths") = array_of(image.depths.data(), {image.height, image.width});
  result.attr("scale") = image.scale;
  return result;
}

}  // namespace clearway::python
