#include "io/text/joint_columns.hpp"

#include <algorithm>

#include "io/text/text_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// Whether the word stands in the text apart from other letters. A word that ends in a digit also
/// stands apart from digits.
bool has_word(const std::string& text, const std::string& word) {
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
    const char next = text[at + word.size()];
    if ((at == 0 || !is_letter(text[at - 1])) && !is_letter(next) &&
        !(is_digit(word.back()) && is_digit(next)))
      return true;
  }
  return false;
}

/// Columns such as "start elbow" count in order, so each must stand where its joint does.
void check_order(const std::vector<std::string>& titles, const std::vector<std::string>& joints,
                 const Location& location) {
  for (std::size_t column = 0; column < titles.size(); ++column) {
    const std::string& own = joints[column % joints.size()];
    const auto is_named = [&](const std::string& joint) {
      return has_word(titles[column], lower_case(joint));
    };
    const auto other = std::ranges::find_if(joints, is_named);
    if (other != joints.end() && !is_named(own))
      location.fail("column " + std::to_string(column + 1) + " names " + in_quotes(*other) +
                    " where " + in_quotes(own) +
                    " belongs; for another order, head each column with its joint's name alone");
  }
}

}  // namespace

std::vector<std::size_t> joint_columns(const std::vector<std::string>& header,
                                       const std::vector<std::string>& joints,
                                       const Location& location) {
  std::vector<std::string> titles;
  titles.reserve(header.size());
  for (const std::string& field : header) titles.push_back(lower_case(std::string(trimmed(field))));
  std::vector<std::vector<std::size_t>> places(joints.size());
  for (std::size_t column = 0; column < titles.size(); ++column) {
    auto joint = std::ranges::find(joints, trimmed(header[column]));
    if (joint == joints.end()) joint = std::ranges::find(joints, titles[column], lower_case);
    if (joint != joints.end()) places[joint - joints.begin()].push_back(column);
  }
  const auto [fewest, most] =
      std::ranges::minmax_element(places, {}, [](const auto& list) { return list.size(); });
  if (fewest->empty()) {
    for (const std::string& title : titles) {
      if (has_word(title, "deg") || has_word(title, "degrees") || has_word(title, "mm") ||
          title.find("°") != std::string::npos)
        location.fail("a state is in radians and metres, and not as in " + in_quotes(title));
    }
    check_order(titles, joints, location);
    return {};
  }
  if (fewest->size() != most->size())
    location.fail("the header names " + in_quotes(joints[most - places.begin()]) +
                  " more often than " + in_quotes(joints[fewest - places.begin()]));
  std::vector<std::size_t> columns;
  for (std::size_t state = 0; state < most->size(); ++state) {
    for (const std::vector<std::size_t>& own : places) columns.push_back(own[state]);
  }
  return columns;
}

}  // namespace clearway::detail
