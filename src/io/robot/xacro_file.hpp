#pragma once

#include <functional>

#include "io/loading/load_context.hpp"
#include "io/robot/urdf_model.hpp"
#include "io/text/reader_messages.hpp"

namespace clearway::detail {

/// Runs xacro in Python, which evaluates the code in the file, and parses the URDF that it makes.
UrdfModel read_xacro(const std::filesystem::path& file,
                     const std::map<std::string, std::string>& arguments, LoadContext& context);

/// Clearway's side of the exchange with expand_xacro.py.
UrdfModel answer_xacro(const std::filesystem::path& file,
                       const std::function<ReaderMessage()>& receive,
                       const std::function<void(const ReaderMessage&)>& send, LoadContext& context);

}  // namespace clearway::detail
