// The Point Cloud Library's format. Its VIEWPOINT says where the sensor was, and moves no point.
#include <lzf.h>

#include <algorithm>
#include <map>

#include "io/cloud/point_file.hpp"

namespace clearway::detail {
namespace {

/// A point may have so many values. The largest descriptors in use have about 2,000.
constexpr std::size_t value_limit = 10000;

class PcdHeader {
 public:
  /// Returns whether the header goes on. At its end, `table` gets the points' element.
  bool read_line(const Words& words, const Location& location, TableHeader& table) {
    const std::string key = lower_case(std::string(words[0]));
    if (parse_number(key)) location.fail("the header has not ended in a line DATA");
    lines_[key == "columns" ? "fields" : key].assign(words.begin() + 1, words.end());
    if (key != "data") return true;
    encoding_ = words.size() == 2 ? lower_case(std::string(words[1])) : "";
    if (encoding_ != "ascii" && encoding_ != "binary" && encoding_ != "binary_compressed")
      location.fail("DATA must be ascii, binary or binary_compressed");
    table.elements = {{"vertex", point_count(location), properties(location)}};
    require_coordinates(table.elements[0], location);
    return false;
  }

  const std::string& encoding() const { return encoding_; }

 private:
  std::size_t point_count(const Location& location) {
    const auto count = [&](const char* key) -> std::optional<std::size_t> {
      if (lines_[key].empty()) return std::nullopt;
      return count_in(lines_[key][0], location);
    };
    if (!count("width") && !count("points"))
      location.fail("the header has neither WIDTH nor POINTS");
    const std::size_t area =
        count("width") ? *count("width") * count("height").value_or(1) : *count("points");
    if (count("points").value_or(area) != area) location.fail("POINTS is not WIDTH times HEIGHT");
    return area;
  }

  /// A field of several values is that many properties.
  std::vector<TableProperty> properties(const Location& location) {
    const std::vector<std::string>& fields = lines_["fields"];
    for (const auto& [key, usual] : {std::pair{"size", "4"}, {"type", "F"}, {"count", "1"}}) {
      if (!lines_.contains(key)) lines_[key].assign(fields.size(), usual);
      if (lines_[key].size() != fields.size())
        location.fail("SIZE, TYPE and COUNT need one entry for each of FIELDS");
    }
    std::vector<TableProperty> list;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const std::string kind = lower_case(lines_["type"][i]);
      const ScalarType type{kind == "f"   ? 'F'
                            : kind == "i" ? 'I'
                            : kind == "u" ? 'U'
                                          : '?',
                            count_in(lines_["size"][i], location)};
      const bool is_known = type.size == 4 || type.size == 8 ||
                            (type.kind != 'F' && (type.size == 1 || type.size == 2));
      if (type.kind == '?' || !is_known)
        location.fail("field " + in_quotes(fields[i]) + " has an unknown type or size");
      const std::size_t count = count_in(lines_["count"][i], location);
      if (list.size() + count > value_limit)
        location.fail("a point has more than " + std::to_string(value_limit) + " values");
      list.insert(list.end(), count, {fields[i], type});
    }
    return list;
  }

  std::map<std::string, std::vector<std::string>> lines_;
  std::string encoding_;
};

void require_size(std::string_view body, std::size_t size, const Location& location) {
  if (body.size() < size) location.fail(table_is_cut_off);
  if (!is_padding(body.substr(size))) location.fail(table_runs_on);
}

std::string decompressed(std::string_view body, std::size_t size, const Location& location) {
  constexpr std::size_t best_ratio = 90;  // LZF makes at most 264 bytes of 3.
  if (body.size() < 8) location.fail(table_is_cut_off);
  const auto packed = static_cast<unsigned>(ScalarType{'U', 4}.read(body, false));
  const auto unpacked = static_cast<unsigned>(ScalarType{'U', 4}.read(body.substr(4), false));
  require_size(body, 8 + std::size_t{packed}, location);
  if (unpacked != size || size > best_ratio * packed)
    location.fail("the compressed data has not the size that the header counts");
  std::string data(size, '\0');
  if (size > 0 && lzf_decompress(body.data() + 8, packed, data.data(), unpacked) != unpacked)
    location.fail("the compressed data is corrupt");
  return data;
}

/// Binary data has one point after another, and compressed data one field after another.
PointList unpack(std::string_view body, const TableElement& element, bool is_compressed,
                 const Location& location) {
  std::size_t row_size = 0;
  for (const TableProperty& property : element.properties) row_size += property.type.size;
  const double size = static_cast<double>(row_size) * static_cast<double>(element.count);
  if (size > 0x1p32) location.fail(table_is_cut_off);
  const std::string plain =
      is_compressed ? decompressed(body, row_size * element.count, location) : "";
  if (is_compressed) body = plain;
  require_size(body, row_size * element.count, location);

  PointList points(element.count);
  std::size_t offset = 0;
  for (const TableProperty& property : element.properties) {
    const int axis = axis_named(property.name);
    for (std::size_t i = 0; axis >= 0 && i < points.size(); ++i) {
      const std::size_t at =
          is_compressed ? offset * points.size() + i * property.type.size : i * row_size + offset;
      points[i][axis] = property.type.read(body.substr(at), false);
    }
    offset += property.type.size;
  }
  return points;
}

}  // namespace

PointList read_pcd(const std::filesystem::path& file) {
  PcdHeader header;
  const auto read_line = [&](const Words& words, const Location& location, TableHeader& table) {
    return header.read_line(words, location, table);
  };
  const std::string bytes = read_bytes(file);
  std::string start = lower_case(bytes.substr(0, 1 << 20));
  std::ranges::replace(start, '\r', '\n');
  const std::size_t data_line = start.find("\ndata binary");
  if (data_line == std::string::npos) {
    PointList points = read_text_points(file, read_line);
    if (header.encoding() != "ascii")
      Location{file}.fail("the line DATA must be 'DATA " + header.encoding() + "', alone");
    return points;
  }

  const auto [text, body] = split_header(bytes, data_line + 1, {file});
  TableHeader table;
  for_each_line(text, file, [&](const Words& words, const Location& location) {
    read_line(words, location, table);
  });
  if (table.elements.empty()) Location{file}.fail("the header has no line DATA");
  return unpack(body, table.elements.at(0), header.encoding() != "binary", {file});
}

}  // namespace clearway::detail
