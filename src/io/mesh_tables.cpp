#include "io/mesh_tables.hpp"

#include "io/ply_table.hpp"

namespace clearway::detail {
namespace {

bool read_mesh_ply_line(const Words& words, const Location& location, TableHeader& header) {
  if (words[0] == "element" && words.size() > 1 && words[1] == "tristrips")
    location.fail("triangle strips are not supported; export faces");
  return read_ply_line(words, location, header);
}

bool read_off_line(const Words& words, const Location& location, TableHeader& header) {
  if (words.size() < 3) return true;
  header.vertex_count = count_in(words[words.size() - 3], location);
  header.elements = {
      {"vertex", header.vertex_count, {{"x"}, {"y"}, {"z"}}},
      {"face", count_in(words[words.size() - 2], location), {{"vertex_indices", {}, 1}}}};
  return false;
}

void check_row(const Words& words, const Location& location, const TableElement& element,
               std::size_t vertex_count) {
  for (const std::string_view word : words) number_in(word, location);
  for_each_word(words, location, element,
                [&](const TableProperty& property, std::string_view word) {
                  if (property.count_size > 0 && property.name.starts_with("vertex_ind") &&
                      count_in(word, location) >= vertex_count)
                    location.fail("a face names vertex " + std::string(word) + " of " +
                                  std::to_string(vertex_count));
                });
}

std::string checked_text(const std::filesystem::path& file,
                         const HeaderLineReader& read_header_line) {
  std::string clean;
  read_text_table(
      file,
      [&](const Words& words, const Location& location, TableHeader& header) {
        add_line(clean, words);
        return read_header_line(words, location, header);
      },
      [&](const Words& words, const Location& location, const TableHeader& header,
          const TableElement& element) {
        add_line(clean, words);
        check_row(words, location, element, header.vertex_count);
      });
  return clean;
}

}  // namespace

std::string checked_off(const std::filesystem::path& file) {
  return checked_text(file, read_off_line);
}

std::string checked_ply(std::string bytes, const std::filesystem::path& file) {
  if (!is_binary_ply(bytes)) return checked_text(file, read_mesh_ply_line);
  read_binary_ply(bytes, file, read_mesh_ply_line,
                  [](const TableElement&, const TableProperty&, double) {});
  return bytes;
}

}  // namespace clearway::detail
