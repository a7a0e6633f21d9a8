// Files whose header counts the rows that follow and types their columns: PLY, and OFF and PCD too.
#pragma once

#include <functional>

#include "io/text/mesh_lines.hpp"

namespace clearway::detail {

inline constexpr const char* table_is_cut_off =
    "the file is cut off: it holds less than its header counts";
inline constexpr const char* table_runs_on = "the file holds more than its header counts";

struct ScalarType {
  char kind = 'F';       ///< I for signed, U for unsigned, F for floating.
  std::size_t size = 4;  ///< In bytes: 1, 2, 4 or 8, and for F 4 or 8.

  /// Reads one value from the start of the bytes.
  double read(std::string_view bytes, bool big_endian) const;
};

struct TableProperty {
  std::string name;
  ScalarType type{};
  std::size_t count_size = 0;  ///< In bytes. 0 unless it is a list.
};

struct TableElement {
  std::string name;
  std::size_t count;
  std::vector<TableProperty> properties;
};

struct TableHeader {
  std::vector<TableElement> elements;
  std::size_t vertex_count = 0;
};

/// Returns whether the header goes on.
using HeaderLineReader = std::function<bool(const Words&, const Location&, TableHeader&)>;
bool read_ply_line(const Words& words, const Location& location, TableHeader& header);

/// Throws unless the rows are as many as the header counts.
void read_text_table(
    const std::filesystem::path& file, const HeaderLineReader& read_header_line,
    const std::function<void(const Words&, const Location&, const TableElement&)>& read_row);

/// Pairs the words of a row with their properties.
void for_each_word(const Words& words, const Location& location, const TableElement& element,
                   const std::function<void(const TableProperty&, std::string_view)>& visit);

struct BinaryParts {
  std::string header;  ///< Its lines end in "\n".
  std::string_view body;
};

/// Splits a file whose header of text ends with the line that holds this byte.
BinaryParts split_header(std::string_view bytes, std::size_t in_last_line,
                         const Location& location);

/// Whether the bytes after a binary file's data are only the zeros or line ends that writers add.
inline bool is_padding(std::string_view tail) {
  return tail.find_first_not_of(std::string_view("\0\r\n", 3)) == std::string_view::npos;
}

bool is_binary_ply(std::string_view bytes);

/// Visits each value. Throws unless the rows are as many as the header counts.
void read_binary_ply(
    std::string_view bytes, const std::filesystem::path& file,
    const HeaderLineReader& read_header_line,
    const std::function<void(const TableElement&, const TableProperty&, double)>& visit,
    const std::function<void()>& end_row = [] {});

}  // namespace clearway::detail
