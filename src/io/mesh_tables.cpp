#include "io/mesh_tables.hpp"

#include <algorithm>

#include "io/ply_table.hpp"
#include "io/point_file.hpp"

namespace clearway::detail {
namespace {

/// Takes a table's values in their order, and writes OBJ.
class ObjWriter {
 public:
  bool read_ply_header(const Words& words, const Location& location, TableHeader& header) {
    if (words[0] == "element" && words.size() > 1 && words[1] == "tristrips")
      location.fail("triangle strips are not supported; export faces");
    if (read_cloud_ply_line(words, location, header)) return true;
    vertex_count_ = header.vertex_count;
    return false;
  }

  bool read_off_header(const Words& words, const Location& location, TableHeader& header) {
    if (words.size() < 3) return true;
    vertex_count_ = count_in(words[words.size() - 3], location);
    header.elements = {
        {"vertex", vertex_count_, {{"x"}, {"y"}, {"z"}}},
        {"face", count_in(words[words.size() - 2], location), {{"vertex_indices", {}, 1}}}};
    return false;
  }

  void add(const TableElement& element, const TableProperty& property, double value,
           const Location& location) {
    if (const int axis = axis_named(property.name); element.name == "vertex" && axis >= 0) {
      if (!std::isfinite(value)) location.fail("a vertex is not finite");
      vertex_[axis] = value;
      if (++coordinates_ % 3 == 0)
        add_line(vertices_, {"v", to_text(vertex_[0]), to_text(vertex_[1]), to_text(vertex_[2])});
    } else if (element.name == "face" && property.name.starts_with("vertex_ind")) {
      if (to_count(value, location) >= vertex_count_)
        location.fail("a face names vertex " + to_text(value) + " of " +
                      std::to_string(vertex_count_));
      corners_.push_back(static_cast<std::size_t>(value) + 1);
    }
  }

  void end_row() {
    if (corners_.empty()) return;
    faces_ += corners_.size() == 1 ? "p" : corners_.size() == 2 ? "l" : "f";
    for (const std::size_t corner : corners_) faces_ += " " + std::to_string(corner);
    faces_ += "\n";
    corners_.clear();
  }

  std::string text(const std::filesystem::path& file) const {
    if (faces_.empty())
      Location{file}.fail("the mesh has no faces; a point cloud goes under 'points'");
    return obj_header + vertices_ + faces_;
  }

 private:
  std::size_t vertex_count_ = 0;
  std::size_t coordinates_ = 0;
  std::array<double, 3> vertex_{};
  std::vector<std::size_t> corners_;
  std::string vertices_;
  std::string faces_;
};

std::string text_table_as_obj(const std::filesystem::path& file,
                              bool (ObjWriter::*read_header)(const Words&, const Location&,
                                                             TableHeader&)) {
  ObjWriter obj;
  read_text_table(file, std::bind_front(read_header, &obj),
                  [&](const Words& words, const Location& location, const TableElement& element) {
                    for (const std::string_view word : words) number_in(word, location);
                    for_each_word(words, location, element,
                                  [&](const TableProperty& property, std::string_view word) {
                                    obj.add(element, property, number_in(word, location), location);
                                  });
                    obj.end_row();
                  });
  return obj.text(file);
}

}  // namespace

std::string off_as_obj(const std::filesystem::path& file) {
  return text_table_as_obj(file, &ObjWriter::read_off_header);
}

std::string ply_as_obj(std::string_view bytes, const std::filesystem::path& file) {
  if (!is_binary_ply(bytes)) return text_table_as_obj(file, &ObjWriter::read_ply_header);
  ObjWriter obj;
  const Location location{file};
  read_binary_ply(
      bytes, file, std::bind_front(&ObjWriter::read_ply_header, &obj),
      [&](const TableElement& element, const TableProperty& property, double value) {
        obj.add(element, property, value, location);
      },
      [&] { obj.end_row(); });
  return obj.text(file);
}

}  // namespace clearway::detail
