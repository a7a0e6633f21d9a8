// Rows of text, as spreadsheets read and write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace clearway::detail {

struct CsvRow {
  std::string_view text;
  int line;  ///< Its first, from 1. A field in quotes may run over several.
};

std::vector<CsvRow> rows_of(std::string_view text);

/// A header's separator comes first, since the others may then stand in a row's text.
char separator_of(std::string_view row, char of_header = ' ');

/// Without their quotes, and without the empty fields that spreadsheets pad short rows with.
std::vector<std::string> fields_of(std::string_view row, char of_header = ' ');

/// Holds no number, nor anything that looks like a point of mistyped ones.
bool is_header(const std::vector<std::string>& fields);

/// Whether a field is the label that spreadsheets give a row of sums.
bool is_total(const std::vector<std::string>& fields);

/// The x, y or z that stands apart from other letters, as in "x0" or "Start X (m)". Else 0.
char axis_named_in(const std::string& field);

/// Quoted where CSV needs it, and kept from being a formula in a spreadsheet.
std::string csv_text(std::string_view text);

}  // namespace clearway::detail
