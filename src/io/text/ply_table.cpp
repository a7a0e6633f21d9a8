#include "io/text/ply_table.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

namespace clearway::detail {
namespace {

ScalarType ply_type(std::string_view name, const Location& location) {
  static const std::map<std::string_view, ScalarType> types{
      {"char", {'I', 1}},  {"uchar", {'U', 1}},   {"int8", {'I', 1}},   {"uint8", {'U', 1}},
      {"short", {'I', 2}}, {"ushort", {'U', 2}},  {"int16", {'I', 2}},  {"uint16", {'U', 2}},
      {"int", {'I', 4}},   {"uint", {'U', 4}},    {"int32", {'I', 4}},  {"uint32", {'U', 4}},
      {"float", {'F', 4}}, {"float32", {'F', 4}}, {"double", {'F', 8}}, {"float64", {'F', 8}}};
  if (!types.contains(name)) location.fail("unknown type " + in_quotes(name));
  return types.at(name);
}

}  // namespace

double ScalarType::read(std::string_view bytes, bool big_endian) const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < size; ++i)
    bits = bits << 8 | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
  if (kind == 'F')
    return size == 8 ? std::bit_cast<double>(bits)
                     : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  if (kind == 'U') return static_cast<double>(bits);
  const std::size_t unused = 64 - 8 * size;
  return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
}

bool read_ply_line(const Words& words, const Location& location, TableHeader& header) {
  if (words[0] == "element" && words.size() == 3) {
    header.elements.push_back({std::string(words[1]), count_in(words[2], location), {}});
    if (words[1] == "vertex") header.vertex_count = header.elements.back().count;
  } else if (words[0] == "property" && words.size() >= 3 && !header.elements.empty()) {
    header.elements.back().properties.push_back(
        words.size() == 5 ? TableProperty{std::string(words[4]), ply_type(words[3], location),
                                          ply_type(words[2], location).size}
                          : TableProperty{std::string(words[2]), ply_type(words[1], location)});
  }
  return words[0] != "end_header";
}

void read_text_table(
    const std::filesystem::path& file, const HeaderLineReader& read_header_line,
    const std::function<void(const Words&, const Location&, const TableElement&)>& read_row) {
  TableHeader header;
  bool in_header = true;
  std::size_t element = 0;
  const auto is_complete = [&] {
    while (element < header.elements.size() && header.elements[element].count == 0) ++element;
    return element == header.elements.size();
  };
  for_each_line(read_text(file, CodePage::ignore), file,
                [&](const Words& words, const Location& location) {
                  if (in_header) {
                    in_header = read_header_line(words, location, header);
                    return;
                  }
                  if (is_complete()) location.fail(table_runs_on);
                  read_row(words, location, header.elements[element]);
                  --header.elements[element].count;
                });
  if (in_header || !is_complete()) Location{file}.fail(table_is_cut_off);
}

void for_each_word(const Words& words, const Location& location, const TableElement& element,
                   const std::function<void(const TableProperty&, std::string_view)>& visit) {
  std::size_t at = 0;
  const auto next = [&] {
    if (at == words.size()) location.fail("the line has too few numbers");
    return words[at++];
  };
  for (const TableProperty& property : element.properties) {
    for (std::size_t n = property.count_size > 0 ? count_in(next(), location) : 1; n > 0; --n)
      visit(property, next());
  }
}

BinaryParts split_header(std::string_view bytes, std::size_t in_last_line,
                         const Location& location) {
  // Where the lines end in CR alone, an LF after the last one is data.
  const char line_end =
      bytes.substr(0, in_last_line).find('\n') != std::string_view::npos ? '\n' : '\r';
  const std::size_t end = bytes.find(line_end, in_last_line);
  if (end == std::string_view::npos) location.fail(table_is_cut_off);
  return {with_plain_line_ends(bytes.substr(0, end)), bytes.substr(end + 1)};
}

bool is_binary_ply(std::string_view bytes) {
  return bytes.substr(0, bytes.find("end_header")).find("format binary") != std::string_view::npos;
}

void read_binary_ply(
    std::string_view bytes, const std::filesystem::path& file,
    const HeaderLineReader& read_header_line,
    const std::function<void(const TableElement&, const TableProperty&, double)>& visit,
    const std::function<void()>& end_row) {
  const Location location{file};
  const BinaryParts parts = split_header(bytes, bytes.find("end_header"), location);
  const std::string& text = parts.header;
  std::string_view body = parts.body;
  TableHeader header;
  bool in_header = true;
  for_each_line(text, file, [&](const Words& words, const Location& line) {
    in_header = read_header_line(words, line, header);
  });
  if (in_header) location.fail("the header does not end in a line 'end_header'");
  const bool big_endian = text.find("binary_big") != std::string::npos;
  const auto take = [&](ScalarType type) {
    if (type.size > body.size()) location.fail(table_is_cut_off);
    return type.read(std::exchange(body, body.substr(type.size)), big_endian);
  };
  for (const TableElement& element : header.elements) {
    for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      for (const TableProperty& property : element.properties) {
        for (std::size_t n = property.count_size == 0
                                 ? 1
                                 : to_count(take({'U', property.count_size}), location);
             n > 0; --n)
          visit(element, property, take(property.type));
      }
      end_row();
    }
  }
  if (!is_padding(body)) location.fail(table_runs_on);
}

}  // namespace clearway::detail
