#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "clearway/error.hpp"

namespace clearway::detail {

void warn(const WarningHandler& handler, const std::string& message);

/// The shortest text that reads back as `value`, whatever the locale.
std::string to_text(double value);

/// With three significant digits.
std::string rounded_text(double value);

/// Reads like "[0.4, 0, 0.25]", with four decimals at most.
template <class Numbers>
std::string point_text(const Numbers& numbers) {
  std::string text;
  for (const double value : numbers)
    text += (text.empty() ? "[" : ", ") + to_text(std::round(value * 1e4) / 1e4 + 0.0);
  return text + "]";
}

/// It changes ASCII letters only, whatever the locale.
std::string lower_case(std::string text);

inline std::string in_quotes(std::string_view text) { return "'" + std::string(text) + "'"; }

/// An empty name is left out.
inline void add_once(std::string_view name, std::vector<std::string>& names) {
  if (!name.empty() && std::ranges::count(names, name) == 0) names.emplace_back(name);
}

template <class Names>
std::string comma_list(const Names& names) {
  std::string list;
  for (const auto& name : names) list += (list.empty() ? "" : ", ") + std::string(name);
  return list;
}

}  // namespace clearway::detail
