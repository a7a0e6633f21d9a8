#include "io/problem/query_file.hpp"

#include <algorithm>

#include "clearway/configuration_space.hpp"
#include "io/text/csv.hpp"
#include "io/text/point_columns.hpp"
#include "io/text/text_file.hpp"
#include "math/pose_numbers.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

template <class Pose>
std::string row_form() {
  const std::string most = std::to_string(max_control_points);
  if (std::is_same_v<Pose, GripperPose>) return "x, y, z, qx, qy, qz and qw for 1 or 2 poses";
  return (std::is_same_v<Pose, AxisPose> ? "x, y, z and an angle" : "3 coordinates") +
         (" for each of 1 to " + most + " control points");
}

/// Which columns hold the poses. Without a header that names them, all do.
template <class Pose>
class QueryColumns {
 public:
  QueryColumns() = default;

  QueryColumns(std::vector<std::string> header, const Location& location)
      : header_(std::move(header)), places_(pose_columns(header_, pose_size<Pose>, location)) {
    // Under a header of nothing but coordinates in order, a row may be a longer curve.
    if (places_.size() == header_.size() && std::ranges::is_sorted(places_)) places_.clear();
  }

  bool are_named() const { return !places_.empty(); }

  std::string description() const {
    std::vector<std::string> names;
    names.reserve(places_.size());
    for (const std::size_t place : places_) names.emplace_back(trimmed(header_[place]));
    return are_named() ? "skipped as a header; only these columns are read: " + comma_list(names)
                       : "skipped as a header or a title";
  }

  std::vector<Pose> read(const std::vector<std::string>& fields, const Location& location) const {
    constexpr std::size_t size = pose_size<Pose>;
    const std::size_t count = are_named() ? filled_count(fields, location) : fields.size();
    if (count == 0 || count % size != 0 ||
        count > size * (std::is_same_v<Pose, GripperPose> ? 2 : max_control_points)) {
      location.fail("a row holds " + row_form<Pose>() + ", and this one has " +
                    std::to_string(count) + " values");
    }
    std::vector<Pose> query;
    query.reserve(count / size);
    std::array<double, size> numbers{};
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t place = are_named() ? places_[i] : i;
      const std::string field = place < fields.size() ? fields[place] : "";
      const std::optional<double> value = parse_number(field);
      if (!value) {
        location.fail("column " + std::to_string(place + 1) + " must be a finite number, not " +
                      in_quotes(field));
      }
      numbers[i % size] = *value;
      if (i % size + 1 < size) continue;
      query.push_back(pose_at<Pose>(numbers.data()));
      if constexpr (std::is_same_v<Pose, GripperPose>)
        location.blame([&] { validate(Eigen::Quaterniond(query.back().orientation)); });
    }
    return query;
  }

 private:
  /// A shorter curve leaves the fields of its last points empty.
  std::size_t filled_count(const std::vector<std::string>& fields, const Location& location) const {
    if (fields.size() > header_.size())
      location.fail("the row has " + std::to_string(fields.size()) +
                    " values, and the header names " + std::to_string(header_.size()));
    const auto is_empty = [&](std::size_t place) {
      return place >= fields.size() || trimmed(fields[place]).empty();
    };
    std::size_t count = places_.size();
    while (count > 0 && is_empty(places_[count - 1])) --count;
    return count;
  }

  std::vector<std::string> header_;
  std::vector<std::size_t> places_;
};

/// A title is prose, even if it mentions x, y and z. A header is separated as the last row is.
bool may_name_columns(std::string_view line, std::string_view last_row,
                      const std::vector<std::string>& fields) {
  const auto axes = fields.size() - std::ranges::count(fields, 0, axis_named_in);
  if (axes == fields.size() && axes >= 3) return true;
  return separator_of(line) == separator_of(last_row, separator_of(line)) &&
         (axes >= 3 || !coordinate_columns(fields).empty());
}

}  // namespace

template <class Pose>
std::vector<std::vector<Pose>> read_queries(const std::filesystem::path& file,
                                            const WarningHandler& on_warning) {
  const std::string text = read_text(file);
  const std::vector<CsvRow> rows =
      rows_of(std::string_view(text).substr(0, text.find_last_not_of(" \t\n") + 1));
  std::vector<std::vector<Pose>> queries;
  QueryColumns<Pose> columns;
  char separator = ' ';
  Location location{file};
  for (const auto& [line, number] : rows) {
    location.line = number;
    // Under a header, a tab at the start of a row stands after an empty field.
    const std::vector<std::string> fields =
        fields_of(columns.are_named() ? line : trimmed(line), separator);
    if (fields.empty()) continue;
    const bool may_be_header =
        !columns.are_named() || std::ranges::none_of(fields, [](const auto& field) {
          return parse_number(field).has_value();
        });
    if (!queries.empty() || !may_be_header || !is_header(fields)) {
      queries.push_back(columns.read(fields, location));
      if (columns.are_named() && is_total(fields))
        warn(on_warning, location.describe("this looks like a total, but is read as a query"));
    } else if (may_name_columns(line, rows.back().text, fields)) {
      columns = QueryColumns<Pose>(fields_of(line), location);
      if (columns.are_named()) separator = separator_of(line);
      warn(on_warning, location.describe(columns.description()));
    } else {
      warn(on_warning, location.describe("skipped as a header or a title"));
    }
  }
  if (queries.empty()) warn(on_warning, Location{file}.describe("the file holds no queries"));
  return queries;
}

template std::vector<Query> read_queries(const std::filesystem::path&, const WarningHandler&);
template std::vector<std::vector<AxisPose>> read_queries(const std::filesystem::path&,
                                                         const WarningHandler&);
template std::vector<std::vector<GripperPose>> read_queries(const std::filesystem::path&,
                                                            const WarningHandler&);

}  // namespace clearway::detail
