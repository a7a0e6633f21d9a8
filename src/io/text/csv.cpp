#include "io/text/csv.hpp"

#include <algorithm>

#include "io/text/text_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// In rising order of how sure a sign each is.
constexpr std::string_view separators = " ,\t|;";

/// The closing quote of a field that opens at `at`. A quote elsewhere, as in 5" pipe, is text.
std::size_t quoted_end(std::string_view text, std::size_t at) {
  const auto is_border = [&](std::size_t i) {
    return i >= text.size() || text[i] == '\n' || separators.find(text[i]) != std::string::npos;
  };
  if (text[at] != '"' || !is_border(at - 1)) return at;
  std::size_t end = text.find('"', at + 1);
  while (end != std::string_view::npos && text.substr(end).starts_with("\"\""))
    end = text.find('"', end + 2);
  return end != std::string_view::npos && is_border(end + 1) ? end : at;
}

std::size_t find_unquoted(std::string_view text, char wanted, std::size_t from = 0) {
  std::size_t found = std::min(text.find(wanted, from), text.size());
  while (true) {
    const std::size_t quote = text.substr(0, found).find('"', from);
    if (quote == std::string_view::npos) return found;
    from = quoted_end(text, quote) + 1;
    if (from > found) found = std::min(text.find(wanted, from), text.size());
  }
}

}  // namespace

std::vector<CsvRow> rows_of(std::string_view text) {
  std::vector<CsvRow> rows;
  int line = 1;
  for (std::size_t begin = 0; begin < text.size(); begin += rows.back().text.size() + 1) {
    rows.push_back({text.substr(begin, find_unquoted(text, '\n', begin) - begin), line});
    line += static_cast<int>(std::ranges::count(rows.back().text, '\n')) + 1;
  }
  return rows;
}

char separator_of(std::string_view row, char of_header) {
  const auto is_there = [&](char separator) { return find_unquoted(row, separator) < row.size(); };
  if (of_header != ' ' && is_there(of_header)) return of_header;
  const auto surest = std::find_if(separators.rbegin(), separators.rend() - 1, is_there);
  return *surest;
}

std::vector<std::string> fields_of(std::string_view row, char of_header) {
  const char separator = separator_of(row, of_header);
  std::vector<std::string> fields;
  for (std::size_t begin = 0, end = 0; begin <= row.size(); begin = end + 1) {
    end = find_unquoted(row, separator, begin);
    if (separator == ' ' && end == begin) continue;
    std::string& field = fields.emplace_back(row.substr(begin, end - begin));
    std::erase(field, '"');
    // A comma that does not separate is a decimal one.
    std::ranges::replace(field, ',', '.');
  }
  while (!fields.empty() && trimmed(fields.back()).empty()) fields.pop_back();
  return fields;
}

bool is_header(const std::vector<std::string>& fields) {
  const auto is_number = [](const std::string& field) { return parse_number(field).has_value(); };
  const auto is_like_number = [](const std::string& field) {
    const std::string word = lower_case(std::string(trimmed(field)));
    return word.find_first_of("0123456789+-.") == 0 || word == "nan" || word == "inf";
  };
  // A title starts with a word, and at most half of it is numbers.
  const auto numbers = static_cast<std::size_t>(std::ranges::count_if(fields, is_like_number));
  if (!is_like_number(fields[0]) && !trimmed(fields[0]).empty() && 2 * numbers <= fields.size())
    return true;
  return std::ranges::none_of(fields, is_number) && (numbers == 0 || fields.size() % 3 != 0);
}

bool is_total(const std::vector<std::string>& fields) {
  return std::ranges::any_of(fields, [](const std::string& field) {
    // Most fields are numbers, which begin with a sign, a point or a digit.
    if (field.empty() || (field[0] >= '+' && field[0] <= '9')) return false;
    const std::string label = lower_case(std::string(trimmed(field)));
    return label.starts_with("total") || label == "grand total" || label == "sum";
  });
}

char axis_named_in(const std::string& field) {
  const std::string name = " " + lower_case(field) + " ";
  const auto is_letter = [&](std::size_t i) { return name[i] >= 'a' && name[i] <= 'z'; };
  for (std::size_t i = 1; i + 1 < name.size(); ++i) {
    if (is_letter(i) && name[i] >= 'x' && !is_letter(i - 1) && !is_letter(i + 1)) return name[i];
  }
  return 0;
}

std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t") == 0 ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

}  // namespace clearway::detail
