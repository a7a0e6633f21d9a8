#include "io/mesh_tables.hpp"

#include <algorithm>
#include <map>

#include "io/mesh_lines.hpp"

namespace clearway::detail {
namespace {

constexpr const char* cut_off = "the file is cut off: it holds less than its header counts";

struct Property {
  std::size_t count_size;  ///< In bytes. 0 unless it is a list.
  std::size_t value_size;
  bool names_vertices = false;
};

struct Element {
  std::size_t count;
  std::vector<Property> properties;
};

struct Header {
  std::vector<Element> elements;
  std::size_t vertex_count = 0;
};

std::size_t count_in(std::string_view word, const Location& location) {
  return to_count(number_in(word, location), location);
}

std::size_t size_of_type(std::string_view type, const Location& location) {
  static const std::map<std::string_view, std::size_t> sizes{
      {"char", 1},  {"uchar", 1},   {"int8", 1},   {"uint8", 1},  {"short", 2}, {"ushort", 2},
      {"int16", 2}, {"uint16", 2},  {"int", 4},    {"uint", 4},   {"int32", 4}, {"uint32", 4},
      {"float", 4}, {"float32", 4}, {"double", 8}, {"float64", 8}};
  if (!sizes.contains(type)) location.fail("unknown type " + in_quotes(type));
  return sizes.at(type);
}

/// Returns whether the header goes on.
bool read_ply_line(const Words& words, const Location& location, Header& header) {
  if (words[0] == "element" && words.size() == 3) {
    if (words[1] == "tristrips") location.fail("triangle strips are not supported; export faces");
    header.elements.push_back({count_in(words[2], location), {}});
    if (words[1] == "vertex") header.vertex_count = header.elements.back().count;
  } else if (words[0] == "property" && words.size() >= 3 && !header.elements.empty()) {
    header.elements.back().properties.push_back(
        words.size() == 5
            ? Property{size_of_type(words[2], location), size_of_type(words[3], location),
                       words[4].starts_with("vertex_ind")}
            : Property{0, size_of_type(words[1], location)});
  }
  return words[0] != "end_header";
}

bool read_off_line(const Words& words, const Location& location, Header& header) {
  if (words.size() < 3) return true;
  header.vertex_count = count_in(words[words.size() - 3], location);
  header.elements = {{header.vertex_count, {{0, 4}, {0, 4}, {0, 4}}},
                     {count_in(words[words.size() - 2], location), {{1, 4, true}}}};
  return false;
}

void check_row(const Words& words, const Location& location, const Element& element,
               std::size_t vertex_count) {
  for (const std::string_view word : words) number_in(word, location);
  std::size_t at = 0;
  const auto next = [&] {
    if (at == words.size()) location.fail("the line has too few numbers");
    return words[at++];
  };
  for (const Property& property : element.properties) {
    for (std::size_t n = property.count_size > 0 ? count_in(next(), location) : 1; n > 0; --n) {
      const std::string_view word = next();
      if (property.names_vertices && count_in(word, location) >= vertex_count) {
        location.fail("a face names vertex " + std::string(word) + " of " +
                      std::to_string(vertex_count));
      }
    }
  }
}

std::string checked_text(const std::filesystem::path& file,
                         bool (*read_header_line)(const Words&, const Location&, Header&)) {
  std::string clean;
  Header header;
  bool in_header = true;
  const auto pending = [&] {
    return std::ranges::find_if(header.elements, [](const Element& e) { return e.count > 0; });
  };
  for_each_line(read_text(file, CodePage::ignore), file,
                [&](const Words& words, const Location& location) {
                  add_line(clean, words);
                  if (in_header) {
                    in_header = read_header_line(words, location, header);
                    return;
                  }
                  if (pending() == header.elements.end())
                    location.fail("the file holds more than its header counts");
                  check_row(words, location, *pending(), header.vertex_count);
                  --pending()->count;
                });
  if (in_header || pending() != header.elements.end()) Location{file}.fail(cut_off);
  return clean;
}

void check_binary(std::string_view body, const Header& header, bool big_endian,
                  const Location& location) {
  const auto take = [&](std::size_t size) {
    if (size > body.size()) location.fail(cut_off);
    const std::string_view bytes = body.substr(0, size);
    body.remove_prefix(size);
    return bytes;
  };
  const auto take_count = [&](std::size_t size) {
    const std::string_view bytes = take(size);
    std::uint32_t count = 0;
    for (std::size_t i = 0; i < size; ++i)
      count = count << 8 | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
    return count;
  };
  for (const Element& element : header.elements) {
    for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      for (const Property& p : element.properties)
        take((p.count_size > 0 ? take_count(p.count_size) : 1) * p.value_size);
    }
  }
  if (body.find_first_not_of("\r\n") != std::string_view::npos)
    location.fail("the file holds more than its header counts");
}

}  // namespace

std::string checked_off(const std::filesystem::path& file) {
  return checked_text(file, read_off_line);
}

std::string checked_ply(std::string bytes, const std::filesystem::path& file) {
  const std::size_t last_line = bytes.find("end_header");
  std::string text = bytes.substr(0, last_line);
  if (text.find("format binary") == std::string::npos) return checked_text(file, read_ply_line);
  const std::size_t header_end = bytes.find('\n', last_line);
  if (header_end == std::string::npos) Location{file}.fail(cut_off);
  std::erase(text, '\r');
  Header header;
  for_each_line(text, file, [&](const Words& words, const Location& location) {
    read_ply_line(words, location, header);
  });
  check_binary(std::string_view(bytes).substr(header_end + 1), header,
               text.find("binary_big") != std::string::npos, {file});
  return bytes;
}

}  // namespace clearway::detail
