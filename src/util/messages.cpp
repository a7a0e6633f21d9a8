#include "util/messages.hpp"

#include <array>
#include <charconv>
#include <iostream>

namespace clearway::detail {

void warn(const WarningHandler& handler, const std::string& message) {
  if (handler) {
    handler(message);
  } else {
    std::cerr << "clearway: warning: " + message + "\n";
  }
}

std::string to_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string rounded_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::general, 3)
                           .ptr};
}

std::string lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return text;
}

}  // namespace clearway::detail
