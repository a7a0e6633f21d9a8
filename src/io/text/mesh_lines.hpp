// Lines of words, as the text formats of meshes have them.
#pragma once

#include "io/text/text_file.hpp"
#include "math/vec3.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

using Words = std::vector<std::string_view>;

/// Microsoft's C library prints a number that is not finite as 1.#QNAN, 1.#IND or the like.
inline std::size_t comment_start(std::string_view line) {
  std::size_t at = line.find('#');
  while (at != std::string_view::npos && line.substr(0, at).ends_with("1.") &&
         line.find_first_of("IJQRSijqrs", at) == at + 1)
    at = line.find('#', at + 1);
  return at;
}

/// Calls `visit(words, location)` for each line that is neither blank nor a comment.
template <class Visit>
void for_each_line(std::string_view text, const std::filesystem::path& file, const Visit& visit) {
  Location location{file};
  for (const std::string_view line : split(text, '\n')) {
    ++location.line;
    const Words words = split_words(line.substr(0, comment_start(line)));
    if (!words.empty()) visit(words, location);
  }
}

inline double number_in(std::string_view word, const Location& location) {
  const std::optional<double> value = parse_number(word);
  if (!value) location.fail(in_quotes(word) + " is not a finite number");
  return *value;
}

inline std::size_t count_in(std::string_view word, const Location& location) {
  return to_count(number_in(word, location), location);
}

/// The three numbers from `words[first]` on.
inline Vec3 vertex_in(const Words& words, std::size_t first, const Location& location) {
  if (first + 3 > words.size()) location.fail("a vertex needs three numbers");
  return {number_in(words[first], location), number_in(words[first + 1], location),
          number_in(words[first + 2], location)};
}

}  // namespace clearway::detail
