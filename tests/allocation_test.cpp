// A program of its own, since it replaces glibc's allocation functions with ones that count.
#include <gtest/gtest.h>

#include <atomic>

#include "clearway/configuration_space.hpp"
#include "scenes.hpp"

namespace {
std::atomic<std::size_t> allocations = 0;
}

// NOLINTBEGIN(readability-*): the names are glibc's.
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}
}
// NOLINTEND(readability-*)

namespace clearway::testing {
namespace {

TEST(Allocation, QueriesMakeNone) {
  for (const std::uint64_t seed : {0, 5, 8}) {
    const Scene scene = random_scene(seed);
    Random random(seed);
    std::vector<Eigen::Vector3d> points;
    while (points.size() < 8000) points.push_back(random.within(scene.bounds));
    std::vector<std::uint8_t> free(points.size());
    std::vector<Contact> contacts(points.size() / 2);

    const std::size_t before_build = allocations;
    const ConfigurationSpace space(scene, {.backend = Backend::cpu});
    ASSERT_GT(allocations, before_build) << "the count must work";

    const std::size_t before = allocations;
    space.are_free(points, 1, free);
    space.first_contacts(points, 2, contacts);
    int blocked = 0;
    for (std::size_t i = 0; i < 300; ++i) {
      const auto curve = std::span(points).subspan(i, 1 + i % 16);
      blocked += space.is_free(points[i]) && space.is_free(points[i], points[i + 1]) &&
                         space.is_free(curve)
                     ? 0
                     : 1;
      blocked +=
          space.obstacle_name(space.first_contact(curve)).empty() || space.distance(points[i]) > 0
              ? 0
              : 1;
    }
    EXPECT_EQ(allocations, before);
    EXPECT_GT(blocked, 0);
  }
}

}  // namespace
}  // namespace clearway::testing
