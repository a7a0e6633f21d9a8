#include "io/problem/query_file.hpp"

#include <algorithm>

#include "clearway/configuration_space.hpp"
#include "io/text/csv.hpp"
#include "io/text/joint_columns.hpp"
#include "io/text/point_columns.hpp"
#include "io/text/text_file.hpp"
#include "math/pose_numbers.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// A title is prose, even if it mentions x, y and z. A header is separated as the last row is.
bool is_separated_alike(std::string_view line, std::string_view last_row) {
  return separator_of(line) == separator_of(last_row, separator_of(line));
}

/// How the control points of a gripper's query are written.
template <class Pose>
struct PoseForm {
  using Point = Pose;
  static constexpr std::size_t size = pose_size<Pose>;
  static constexpr std::size_t most = std::is_same_v<Pose, GripperPose> ? 2 : max_control_points;

  static std::string text() {
    if (std::is_same_v<Pose, GripperPose>) return "x, y, z, qx, qy, qz and qw for 1 or 2 poses";
    return (std::is_same_v<Pose, AxisPose> ? "x, y, z and an angle" : "3 coordinates") +
           (" for each of 1 to " + std::to_string(most) + " control points");
  }

  static bool may_name_columns(const std::vector<std::string>& fields, bool is_like_a_row) {
    const auto axes = fields.size() - std::ranges::count(fields, 0, axis_named_in);
    if (axes == fields.size() && axes >= 3) return true;
    return is_like_a_row && (axes >= 3 || !coordinate_columns(fields).empty());
  }

  static std::vector<std::size_t> columns(const std::vector<std::string>& header,
                                          const Location& location) {
    return pose_columns(header, size, location);
  }

  static Pose point(const double* numbers, const Location& location) {
    Pose pose = pose_at<Pose>(numbers);
    if constexpr (std::is_same_v<Pose, GripperPose>)
      location.blame([&] { validate(Eigen::Quaterniond(pose.orientation)); });
    return pose;
  }
};

/// The same for a robot's states.
struct StateForm {
  using Point = JointVector;
  const std::vector<std::string>& joints;
  std::size_t size = joints.size();
  static constexpr std::size_t most = max_control_points;

  std::string text() const {
    return "the values of " + comma_list(joints) + " for each of 1 to " + std::to_string(most) +
           " states";
  }

  bool may_name_columns(const std::vector<std::string>& fields, bool is_like_a_row) const {
    const auto is_named = [&](const std::string& joint) {
      return std::ranges::count(fields, joint) > 0;
    };
    return is_like_a_row ? fields.size() > 1 || size == 1
                         : fields.size() % size == 0 && std::ranges::all_of(joints, is_named);
  }

  std::vector<std::size_t> columns(const std::vector<std::string>& header,
                                   const Location& location) const {
    return joint_columns(header, joints, location);
  }

  JointVector point(const double* numbers, const Location& /*location*/) const {
    return Eigen::Map<const Eigen::VectorXd>(numbers, static_cast<Eigen::Index>(size));
  }
};

/// Which columns hold the control points. Without a header that names them, all do.
template <class Form>
class QueryColumns {
 public:
  explicit QueryColumns(const Form& form) : form_(form) {}

  void take_header(std::vector<std::string> header, const Location& location) {
    header_ = std::move(header);
    places_ = form_.columns(header_, location);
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

  auto read(const std::vector<std::string>& fields, const Location& location) const {
    const std::size_t size = form_.size;
    const std::size_t count = are_named() ? filled_count(fields, location) : fields.size();
    if (count == 0 || count % size != 0 || count > size * Form::most) {
      location.fail("a row holds " + form_.text() + ", and this one has " + std::to_string(count) +
                    " values");
    }
    std::vector<typename Form::Point> query;
    query.reserve(count / size);
    std::array<double, max_planned_joints> numbers{};
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t place = are_named() ? places_[i] : i;
      const std::string field = place < fields.size() ? fields[place] : "";
      const std::optional<double> value = parse_number(field);
      if (!value) {
        location.fail("column " + std::to_string(place + 1) + " must be a finite number, not " +
                      in_quotes(field));
      }
      numbers[i % size] = *value;
      if (i % size + 1 == size) query.push_back(form_.point(numbers.data(), location));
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

  const Form& form_;
  std::vector<std::string> header_;
  std::vector<std::size_t> places_;
};

template <class Form>
auto read_rows(const std::filesystem::path& file, const Form& form,
               const WarningHandler& on_warning) {
  const std::string text = read_text(file);
  const std::vector<CsvRow> rows =
      rows_of(std::string_view(text).substr(0, text.find_last_not_of(" \t\n") + 1));
  std::vector<std::vector<typename Form::Point>> queries;
  QueryColumns<Form> columns(form);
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
    } else if (form.may_name_columns(fields, is_separated_alike(line, rows.back().text))) {
      columns.take_header(fields_of(line), location);
      if (columns.are_named()) separator = separator_of(line);
      warn(on_warning, location.describe(columns.description()));
    } else {
      warn(on_warning, location.describe("skipped as a header or a title"));
    }
  }
  if (queries.empty()) warn(on_warning, Location{file}.describe("the file holds no queries"));
  return queries;
}

}  // namespace

template <class Pose>
std::vector<std::vector<Pose>> read_queries(const std::filesystem::path& file,
                                            const WarningHandler& on_warning) {
  return read_rows(file, PoseForm<Pose>{}, on_warning);
}

std::vector<std::vector<JointVector>> read_state_queries(const std::filesystem::path& file,
                                                         const std::vector<std::string>& joints,
                                                         const WarningHandler& on_warning) {
  return read_rows(file, StateForm{joints}, on_warning);
}

template std::vector<Query> read_queries(const std::filesystem::path&, const WarningHandler&);
template std::vector<std::vector<AxisPose>> read_queries(const std::filesystem::path&,
                                                         const WarningHandler&);
template std::vector<std::vector<GripperPose>> read_queries(const std::filesystem::path&,
                                                            const WarningHandler&);

}  // namespace clearway::detail
