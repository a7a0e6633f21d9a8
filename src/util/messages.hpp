#pragma once

#include <string>
#include <string_view>

#include "clearway/error.hpp"

namespace clearway::detail {

void warn(const WarningHandler& handler, const std::string& message);

/// The shortest text that reads back as `value`, whatever the locale.
std::string to_text(double value);

/// It changes ASCII letters only, whatever the locale.
std::string lower_case(std::string text);

inline std::string in_quotes(std::string_view text) { return "'" + std::string(text) + "'"; }

template <class Names>
std::string comma_list(const Names& names) {
  std::string list;
  for (const auto& name : names) list += (list.empty() ? "" : ", ") + std::string(name);
  return list;
}

}  // namespace clearway::detail
