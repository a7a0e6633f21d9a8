#pragma once

#include "peer.hpp"

namespace clearway::bench {

/// Bullet's convex sweep behind a box cull, with each of its casts. Empty if a shell of the gripper
/// and one of an obstacle are both large and not convex: Bullet cannot sweep that.
std::vector<std::unique_ptr<Sweeper>> make_bullet_sweepers(const Scene& scene);

}  // namespace clearway::bench
