// The part of a saved space that every later release has to read: see docs/controllers.md.
#pragma once

#include "clearway/robot.hpp"
#include "scene/source.hpp"
#include "util/bytes.hpp"

namespace clearway::detail {

void put_scene(const Source& source, ByteWriter& writer);

/// It has yet to be validated.
Scene get_scene(ByteReader& reader);

void put_turn(const Turn& turn, ByteWriter& writer);
Turn get_turn(ByteReader& reader);

void put_robot(const RobotDescription& robot, ByteWriter& writer);
/// It has yet to be validated.
RobotDescription get_robot(ByteReader& reader);

}  // namespace clearway::detail
