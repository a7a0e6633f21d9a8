#include "io/text/point_columns.hpp"

#include <algorithm>
#include <cstdlib>

#include "io/text/csv.hpp"
#include "io/text/text_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

bool is_among(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

/// The letters of a name before any unit in brackets.
std::string letters_of(const std::string& name) {
  std::string letters = name.substr(0, name.find_first_of("(["));
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  return letters;
}

bool is_no_position(const PointColumns& columns) {
  return is_among(letters_of(columns.name),
                  {"n", "norm", "normal", "q", "quat", "quaternion", "orientation", "r", "rot",
                   "rotation", "v", "vel", "velocity", "acc", "acceleration", "f", "force"});
}

/// Where a point stands in its curve, as far as its name tells.
std::optional<long> rank_in(const std::string& name) {
  const std::string letters = letters_of(name);
  if (const std::size_t digit = name.find_first_of("0123456789"); digit != std::string::npos)
    return std::strtol(&name[digit], nullptr, 10);
  if (is_among(letters, {"", "start", "from", "begin", "first", "a"})) return -1;
  if (is_among(letters, {"end", "goal", "to", "last", "target", "b"})) return 1'000'000;
  return std::nullopt;
}

std::optional<long> rank_of(const PointColumns& columns) { return rank_in(columns.name); }

/// An angle, or the four parts of a quaternion.
struct TurnColumns {
  std::vector<std::size_t> places;
  std::string name;  ///< In lower case, and without the word for the turn.
};

/// Takes out the first of the words that the name holds, if it holds one.
bool erase_word(std::string& name, std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    if (const std::size_t at = name.find(word); at != std::string::npos) {
      name.erase(at, word.size());
      return true;
    }
  }
  return false;
}

std::vector<TurnColumns> angle_columns(const std::vector<std::string>& header,
                                       const Location& location) {
  std::vector<TurnColumns> angles;
  for (std::size_t i = 0; i < header.size(); ++i) {
    std::string name = lower_case(header[i]);
    if (!(letters_of(name) == "a" && erase_word(name, {"a"})) &&
        !erase_word(name, {"angle", "theta", "yaw"}))
      continue;
    if (erase_word(name, {"deg", "\u00b0"}))
      location.fail("column " + std::to_string(i + 1) + " is " + in_quotes(header[i]) +
                    ", but angles are in radians");
    erase_word(name, {"radians", "rad"});
    angles.push_back({{i}, name});
  }
  return angles;
}

/// Those x, y and z that also have a w.
std::vector<TurnColumns> quaternion_columns(const std::vector<std::string>& header) {
  std::vector<std::string> names;
  names.reserve(header.size());
  for (const std::string& field : header) names.push_back(lower_case(std::string(trimmed(field))));
  std::vector<TurnColumns> quaternions;
  for (auto [places, name] : coordinate_columns(header)) {
    std::string wanted = names[places[0]];
    *std::ranges::mismatch(wanted, names[places[1]]).in1 = 'w';
    const auto last = std::ranges::find(names, wanted);
    if (last == names.end()) continue;
    last->clear();
    erase_word(name, {"quaternion", "quat", "orientation", "rotation", "q"});
    quaternions.push_back(
        {{places[0], places[1], places[2], static_cast<std::size_t>(last - names.begin())}, name});
  }
  return quaternions;
}

/// An x without its y and z would be dropped in silence, and so would a second x.
void require_whole_points(const std::vector<std::string>& header,
                          const std::vector<PointColumns>& points, const Location& location) {
  for (std::size_t i = 0; i < header.size(); ++i) {
    const char axis = axis_named_in(header[i]);
    const auto holds = [&](const PointColumns& p) { return std::ranges::count(p.places, i) > 0; };
    if (axis == 0 || std::ranges::any_of(points, holds)) continue;
    const std::string letters = letters_of(lower_case(header[i]));
    const auto is_alike = [&](const PointColumns& p) {
      return letters == letters_of(lower_case(header[p.places.at(axis - 'x')]));
    };
    if (points.empty() || std::ranges::any_of(points, is_alike))
      location.fail("column " + std::to_string(i + 1) + " is " + in_quotes(header[i]) +
                    ", but each point needs one x, one y and one z of the same name");
  }
}

}  // namespace

std::vector<PointColumns> coordinate_columns(const std::vector<std::string>& header) {
  std::vector<std::string> names;
  names.reserve(header.size());
  for (const std::string& field : header) names.push_back(lower_case(std::string(trimmed(field))));
  std::vector<PointColumns> points;
  // Each name is used once, so that "x,y,z,x,y,z" gives two points.
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t at = 0; (at = names[i].find('x', at)) != std::string::npos; ++at) {
      const auto place_of = [&](const char* axis) -> std::size_t {
        return std::ranges::find(names, std::string(names[i]).replace(at, 1, axis)) - names.begin();
      };
      const std::array places{i, place_of("y"), place_of("z")};
      if (std::ranges::max(places) == names.size()) continue;
      points.push_back({places, names[i].erase(at, 1)});
      for (const std::size_t place : places) names[place].clear();
    }
  }
  return points;
}

std::vector<PointColumns> control_point_columns(const std::vector<std::string>& header,
                                                const Location& location) {
  std::vector<PointColumns> points = coordinate_columns(header);
  require_whole_points(header, points, location);
  if (!std::ranges::all_of(points, is_no_position)) std::erase_if(points, is_no_position);
  if (points.size() < 2) return points;
  if (std::ranges::all_of(points, [](const PointColumns& p) { return rank_of(p).has_value(); })) {
    std::ranges::stable_sort(points, {}, rank_of);
    return points;
  }
  for (std::size_t i = 0; i < 3 * points.size(); ++i) {
    if (points[i / 3].places.at(i % 3) != points[0].places[0] + i)
      location.fail(
          "the names do not tell the order of the points; call them x0, y0, z0, x1 and so on");
  }
  return points;
}

std::vector<std::size_t> pose_columns(std::vector<std::string> header, std::size_t pose_size,
                                      const Location& location) {
  std::vector<TurnColumns> turns;
  if (pose_size > 3)
    turns = pose_size == 4 ? angle_columns(header, location) : quaternion_columns(header);
  for (const TurnColumns& turn : turns) {
    for (const std::size_t place : turn.places) header[place].clear();
  }
  const std::vector<PointColumns> points = control_point_columns(header, location);
  if (pose_size > 3 && !points.empty() && turns.size() != points.size())
    location.fail(std::string("the problem has 'turn', so each x, y and z needs ") +
                  (pose_size == 4 ? "a column 'angle'" : "the columns qx, qy, qz and qw") +
                  ", numbered alike");
  std::vector<std::size_t> places;
  for (const PointColumns& point : points) {
    places.insert(places.end(), point.places.begin(), point.places.end());
    if (pose_size == 3) continue;
    // A point takes the first of several turns with its rank, as under "x,y,z,angle,x,y,z,angle".
    const auto turn = std::ranges::find_if(turns, [&](const TurnColumns& own) {
      const std::optional<long> rank = rank_in(own.name);
      return points.size() == 1 ||
             (rank && rank_of(point)
                  ? rank == rank_of(point)
                  : std::ranges::min(own.places) == std::ranges::max(point.places) + 1);
    });
    if (turn == turns.end())
      location.fail("the names do not tell which turn belongs to column " +
                    std::to_string(point.places[0] + 1) + "; number them alike");
    places.insert(places.end(), turn->places.begin(), turn->places.end());
    turns.erase(turn);
  }
  return places;
}

}  // namespace clearway::detail
