#include "io/cloud/point_file.hpp"

#include <algorithm>

#include "clearway/problem.hpp"
#include "io/text/csv.hpp"
#include "io/text/point_columns.hpp"
#include "scene/validation.hpp"

namespace clearway::detail {
namespace {

/// Also what C libraries print for values that are not finite.
double coordinate_in(std::string_view word, const Location& location) {
  if (const std::optional<double> value = parse_number(word)) return *value;
  std::string text = lower_case(std::string(trimmed(word)));
  if (text.starts_with('-') || text.starts_with('+')) text.erase(0, 1);
  if (text == "nan" || text == "inf" || text == "infinity" || text.starts_with("nan(") ||
      text.starts_with("1.#"))
    return NAN;
  location.fail(in_quotes(word) + " is not a number");
}

PointList read_ply_points(const std::filesystem::path& file) {
  const std::string bytes = read_bytes(file);
  if (!is_binary_ply(bytes)) return read_text_points(file, read_cloud_ply_line);
  PointList points;
  std::size_t coordinates = 0;
  read_binary_ply(bytes, file, read_cloud_ply_line,
                  [&](const TableElement& element, const TableProperty& property, double value) {
                    const int axis = axis_named(property.name);
                    if (axis < 0 || element.name != "vertex") return;
                    if (coordinates++ % 3 == 0) points.emplace_back(Eigen::Vector3d::Zero());
                    points.back()[axis] = value;
                  });
  return points;
}

/// Where a header names x, y and z. Without all three, they come first, unless names such as
/// "Z (m)" say otherwise. Those are no safe guide, since "n_z" is one too.
std::array<std::size_t, 3> columns_named_in(const std::vector<std::string>& header,
                                            const Location& location) {
  std::array<std::size_t, 3> columns{header.size(), header.size(), header.size()};
  for (std::size_t i = 0; i < header.size(); ++i) {
    const std::string_view name = trimmed(header[i]);
    if (const int axis = axis_named(name.substr(name.find_last_of('/') + 1)); axis >= 0)
      columns[axis] = i;
  }
  if (std::ranges::max(columns) < header.size()) return columns;
  std::string axes;
  for (const std::string& name : header) axes += axis_named_in(name);
  const auto is_named = [&](char axis) { return axes.find(axis) != std::string::npos; };
  const std::vector<PointColumns> named = coordinate_columns(header);
  const auto comes_first = [](const PointColumns& point) {
    return point.places == std::array<std::size_t, 3>{0, 1, 2};
  };
  if ((is_named('x') && is_named('y') && is_named('z') && !axes.starts_with("xyz")) ||
      (!named.empty() && std::ranges::none_of(named, comes_first)))
    location.fail("name the coordinates' columns just x, y and z, or put them first in that order");
  return {0, 1, 2};
}

PointList read_xyz(const std::filesystem::path& file, const WarningHandler& on_warning) {
  const std::string text = read_text(file, CodePage::ignore);
  PointList points;
  std::size_t width = 0;
  std::array<std::size_t, 3> columns{0, 1, 2};
  std::optional<std::size_t> promised;
  Location location{file};
  char separator = ' ';
  for (const auto& [line, number] : rows_of(text)) {
    location.line = number;
    const std::string_view row = trimmed(line);
    const std::vector<std::string> fields = fields_of(row, separator);
    // A spreadsheet's "#N/A" is no comment.
    if (fields.empty() || row == "#" || row.starts_with("# ")) continue;
    if (points.empty() && is_header(fields)) {
      warn(on_warning, location.describe("skipped as a header or a title"));
      columns = columns_named_in(fields, location);
      // A title may have commas, where the rows have decimal ones.
      const bool names_columns = fields.size() > 3 && !coordinate_columns(fields).empty();
      separator = names_columns ? separator_of(row) : ' ';
    } else if (points.empty() && !promised && fields.size() == 1) {
      promised = count_in(fields[0], location);
    } else {
      if (points.empty()) width = std::max(fields.size(), std::ranges::max(columns) + 1);
      if (fields.size() != width)
        location.fail("a row needs " + std::to_string(width) + " values, and this one has " +
                      std::to_string(fields.size()));
      const auto at = [&](int axis) { return coordinate_in(fields[columns[axis]], location); };
      points.push_back({at(0), at(1), at(2)});
      if (width > 3 && !parse_number(fields[0]) && is_total(fields))
        warn(on_warning, location.describe("this looks like a total, but is read as a point"));
    }
  }
  if (promised && points.size() != *promised)
    Location{file}.fail(points.size() < *promised ? table_is_cut_off : table_runs_on);
  return points;
}

}  // namespace

int axis_named(std::string_view name) {
  return name.size() == 1 ? static_cast<int>(std::string_view("xyzXYZ").find(name[0])) % 3 : -1;
}

void require_coordinates(const TableElement& element, const Location& location) {
  std::array<int, 3> counts{};
  for (const TableProperty& property : element.properties) {
    if (const int axis = axis_named(property.name); axis >= 0)
      counts[axis] += property.count_size == 0 ? 1 : 2;
  }
  if (counts != std::array{1, 1, 1}) location.fail("a point needs x, y and z, each as one number");
}

bool read_cloud_ply_line(const Words& words, const Location& location, TableHeader& header) {
  if (read_ply_line(words, location, header)) return true;
  if (std::ranges::count(header.elements, "vertex", &TableElement::name) != 1)
    location.fail("the header needs one element 'vertex'");
  require_coordinates(*std::ranges::find(header.elements, "vertex", &TableElement::name), location);
  return false;
}

PointList read_text_points(const std::filesystem::path& file,
                           const HeaderLineReader& read_header_line) {
  PointList points;
  read_text_table(file, read_header_line,
                  [&](const Words& words, const Location& location, const TableElement& element) {
                    if (element.name != "vertex") return;
                    const auto is_list = [](const TableProperty& property) {
                      return property.count_size > 0;
                    };
                    if (words.size() > element.properties.size() &&
                        std::ranges::none_of(element.properties, is_list))
                      location.fail("the line has too many numbers");
                    Eigen::Vector3d& point = points.emplace_back(Eigen::Vector3d::Zero());
                    for_each_word(words, location, element,
                                  [&](const TableProperty& property, std::string_view word) {
                                    if (const int axis = axis_named(property.name); axis >= 0)
                                      point[axis] = coordinate_in(word, location);
                                  });
                  });
  return points;
}

}  // namespace clearway::detail

namespace clearway {

std::vector<Eigen::Vector3d> load_points(const std::filesystem::path& file,
                                         const LoadOptions& options) {
  const detail::Location location{file};
  const std::string format = detail::lower_case(file.extension().string());
  if (format != ".ply" && format != ".pcd" && format != ".xyz")
    location.fail("a point cloud's name must end in one of .ply, .pcd, .xyz");
  detail::PointList points = format == ".ply"   ? detail::read_ply_points(file)
                             : format == ".pcd" ? detail::read_pcd(file)
                                                : detail::read_xyz(file, options.on_warning);
  const std::size_t total = points.size();
  const std::size_t dropped =
      std::erase_if(points, [](const Eigen::Vector3d& point) { return !point.allFinite(); });
  if (points.empty())
    location.fail(total == 0 ? "the file holds no points"
                             : "none of its " + std::to_string(total) + " points is finite");
  location.blame([&] { std::ranges::for_each(points, detail::validate_position); });
  if (dropped > 0)
    detail::warn(options.on_warning,
                 location.describe("dropped " + std::to_string(dropped) + " of " +
                                   std::to_string(total) + " points for not being finite"));
  return points;
}

}  // namespace clearway
