#include "io/query_file.hpp"

#include <algorithm>
#include <cstdlib>

#include "clearway/configuration_space.hpp"
#include "io/csv.hpp"
#include "io/text_file.hpp"
#include "support/messages.hpp"

namespace clearway::detail {
namespace {

Query query_of(const std::vector<std::string>& cells, const Location& location) {
  if (cells.size() % 3 != 0 || cells.size() > 3 * max_control_points) {
    location.fail("a row holds 3 coordinates for each of 1 to " +
                  std::to_string(max_control_points) + " control points, and this one has " +
                  std::to_string(cells.size()) + " values");
  }
  Query query(cells.size() / 3);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::optional<double> value = parse_number(cells[i]);
    if (!value) {
      location.fail("column " + std::to_string(i + 1) + " must be a finite number, not " +
                    in_quotes(cells[i]));
    }
    query[i / 3][static_cast<Eigen::Index>(i % 3)] = *value;
  }
  return query;
}

/// Columns are read by their place, so a header that gives another order must not pass.
void check_header(const std::vector<std::string>& cells, const Location& location) {
  if (cells.size() < 3 || std::ranges::count(cells, 0, axis_named_in) > 0) return;
  long point = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::size_t digit = cells[i].find_first_of("0123456789");
    const long before = point;
    if (digit != std::string::npos) point = std::strtol(&cells[i][digit], nullptr, 10);
    if (axis_named_in(cells[i]) != "xyz"[i % 3] || point < before) {
      location.fail("column " + std::to_string(i + 1) + " is " + in_quotes(cells[i]) +
                    ", but the columns must be x, y and z of each point in turn");
    }
  }
}

}  // namespace

std::vector<Query> read_queries(const std::filesystem::path& file,
                                const WarningHandler& on_warning) {
  const std::string text = read_text(file);
  std::vector<Query> queries;
  Location location{file};
  for (const std::string_view line : split(text, '\n')) {
    ++location.line;
    const std::vector<std::string> cells = cells_of(trimmed(line));
    if (cells.empty()) continue;
    if (queries.empty() && is_header(cells)) {
      check_header(cells, location);
      warn(on_warning, location.describe("skipped as a header or a title"));
    } else {
      queries.push_back(query_of(cells, location));
    }
  }
  if (queries.empty()) warn(on_warning, Location{file}.describe("the file holds no queries"));
  return queries;
}

}  // namespace clearway::detail
