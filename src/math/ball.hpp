#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

struct Ball {
  Vec3 centre{};
  double radius = 0;
};

}  // namespace clearway::detail
