// The one place where text files are read and decoded.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "util/binary_file.hpp"
#include "util/location.hpp"

namespace clearway::detail {

/// What to do about text that is not valid in its encoding.
enum class CodePage { refuse, ignore };

/// UTF-8 with "\n" line ends. Follows a byte-order mark or an XML declaration. A code page is never
/// guessed: ignore it where names and comments do not matter.
std::string read_text(const std::filesystem::path& file, CodePage code_page = CodePage::refuse);

/// With "\n" in place of CR LF, and of CR.
std::string with_plain_line_ends(std::string_view text);

std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::vector<std::string_view> split_words(std::string_view text);

/// How many characters must be added, removed or replaced to make one of the other.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// Turns the escapes of a URI, such as %20, into their characters.
std::string percent_decoded(std::string_view text);

/// A finite number with a decimal point, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// Throws unless `value` is a whole number that can count or name vertices.
std::uint32_t to_count(double value, const Location& location);

}  // namespace clearway::detail
