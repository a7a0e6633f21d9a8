#include "io/text/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <numeric>
#include <system_error>

#include "util/messages.hpp"

namespace clearway::detail {
namespace {

using namespace std::string_view_literals;

std::string encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  if (bytes.starts_with("<?xml")) {
    const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    if (open != std::string_view::npos) {
      const std::string_view rest = declaration.substr(open + 1);
      std::string name(rest.substr(0, rest.find(declaration[open])));
      if (!lower_case(name).starts_with("utf")) return name;
    }
  }
  return "UTF-8";
}

std::string to_utf8(std::string bytes, const std::filesystem::path& file, CodePage code_page) {
  const std::string encoding = encoding_of(bytes);
  // Some programs write out a whole buffer, with the zeros that follow the text.
  if (encoding == "UTF-8") bytes.erase(bytes.find_last_not_of('\0') + 1);
  if (encoding == "UTF-8" && code_page == CodePage::ignore && bytes.find('\0') == std::string::npos)
    return bytes;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    Location{file, 1}.fail("unknown encoding " + in_quotes(encoding));
  }
  std::string text((encoding == "UTF-8" ? 1 : 3) * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  const std::size_t end = text.find_last_not_of('\0') + 1;
  text.resize(std::min(end, text.find('\0')));
  if (in_left > 0 || text.size() != end) {
    Location{file, static_cast<int>(std::ranges::count(text, '\n')) + 1}.fail(
        "this is not " + encoding + " text; save the file as UTF-8");
  }
  return text;
}

}  // namespace

std::string read_text(const std::filesystem::path& file, CodePage code_page) {
  const std::string raw = to_utf8(read_bytes(file), file, code_page);
  return with_plain_line_ends(
      std::string_view(raw).substr(raw.starts_with("\xEF\xBB\xBF") ? 3 : 0));
}

std::string with_plain_line_ends(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      plain += text[i];
    } else if (!text.substr(i + 1).starts_with('\n')) {
      plain += '\n';
    }
  }
  return plain;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    pieces.push_back(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return pieces;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(" \t\n")));
  }
  return words;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replace = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char code = 0;
    const bool is_escape =
        text[i] == '%' && i + 2 < text.size() &&
        std::from_chars(text.data() + i + 1, text.data() + i + 3, code, 16).ptr ==
            text.data() + i + 3;
    decoded += is_escape ? static_cast<char>(code) : text[i];
    if (is_escape) i += 2;
  }
  return decoded;
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::uint32_t to_count(double value, const Location& location) {
  if (value < 0 || value > 4e9 || value != std::floor(value)) {
    location.fail("expected a whole number that is not negative, not " + to_text(value));
  }
  return static_cast<std::uint32_t>(value);
}

}  // namespace clearway::detail
