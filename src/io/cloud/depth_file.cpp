// Depth images, as grey PNG files of 16 bits.
#include <png.h>

#include <cstring>

#include "clearway/problem.hpp"
#include "scene/validation.hpp"
#include "util/binary_file.hpp"
#include "util/location.hpp"

namespace clearway {
namespace detail {
namespace {

/// libpng's simplified reader would apply a file's gamma to the depths, so this is its plain one.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, on_read);
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  DepthImage read() {
    attempt([&] { png_read_info(png_, info_); });
    DepthImage image{.width = png_get_image_width(png_, info_),
                     .height = png_get_image_height(png_, info_),
                     .scale = 0.001};
    const int bits = png_get_bit_depth(png_, info_);
    if (png_get_color_type(png_, info_) != PNG_COLOR_TYPE_GRAY)
      throw Error("has colours or an alpha channel, but a depth image is a grey PNG of 16 bits");
    if (bits != 16)
      throw Error("has " + std::to_string(bits) + " bits a pixel, but a depth image has 16");
    if (std::max(image.width, image.height) > image_side_limit)
      throw Error("has more than " + std::to_string(image_side_limit) + " pixels a side");

    std::vector<png_byte> samples(2 * image.width * image.height);
    std::vector<png_bytep> rows(image.height);
    for (std::size_t y = 0; y < rows.size(); ++y) rows[y] = &samples[2 * image.width * y];
    attempt([&] {
      png_read_image(png_, rows.data());
      png_read_end(png_, nullptr);
    });
    image.depths.resize(samples.size() / 2);
    for (std::size_t i = 0; i < image.depths.size(); ++i)
      image.depths[i] = static_cast<float>(samples[2 * i] << 8 | samples[2 * i + 1]);
    return image;
  }

 private:
  /// libpng leaves a call that fails by a long jump, so `call` may own nothing.
  template <class Call>
  void attempt(const Call& call) {
    // NOLINTNEXTLINE(cert-err52-cpp, modernize-avoid-setjmp-longjmp)
    if (setjmp(png_jmpbuf(png_)) != 0) throw Error("is no valid PNG: " + cause_);
    call();
  }

  static void on_error(png_structp png, png_const_charp cause) {
    static_cast<PngReader*>(png_get_error_ptr(png))->cause_ = cause;
    png_longjmp(png, 1);
  }
  /// Its warnings are about chunks that hold no depths, such as a colour profile.
  static void on_warning(png_structp /*png*/, png_const_charp /*text*/) {}

  static void on_read(png_structp png, png_bytep to, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (rest.size() < count) png_error(png, "it is cut off");
    std::memcpy(to, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string_view rest_;
  std::string cause_;
  png_structp png_;
  png_infop info_;
};

}  // namespace
}  // namespace detail

DepthImage load_depth_image(const std::filesystem::path& file) {
  constexpr std::size_t gibibyte_limit = 1;
  const std::string bytes = detail::read_bytes(file, gibibyte_limit);
  return detail::Location{file}.blame([&] { return detail::PngReader(bytes).read(); });
}

}  // namespace clearway
