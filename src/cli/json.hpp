#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace clearway::cli {

using Json = nlohmann::ordered_json;

/// One line. A name that is not UTF-8, as a file's may be, is mended rather than refused.
inline std::string json_line(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace clearway::cli
