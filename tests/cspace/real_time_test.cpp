// A program of its own, since it replaces glibc's functions for memory and locks with ones that
// count.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>

#include "clearway/live_space.hpp"
#include "fixtures/robots.hpp"

namespace {
std::atomic<std::size_t> allocations = 0;
std::atomic<std::size_t> frees = 0;
std::atomic<std::size_t> locks = 0;
}  // namespace

// NOLINTBEGIN(readability-*): the names are glibc's.
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
  ++allocations;
  return __libc_calloc(count, size);
}

void* realloc(void* memory, std::size_t size) noexcept {
  ++allocations;
  return __libc_realloc(memory, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}

void free(void* memory) noexcept {
  frees += memory != nullptr ? 1 : 0;
  __libc_free(memory);
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  ++locks;
  static const auto real =
      reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  return real(mutex);
}
}
// NOLINTEND(readability-*)

namespace clearway::testing {
namespace {

std::array<std::size_t, 3> counts() { return {allocations, frees, locks}; }

class RealTime : public ::testing::TestWithParam<int> {
 protected:
  RealTime() {
    Random random(GetParam());
    while (points_.size() < 8000) points_.push_back(random.within(scene_.bounds));
    trajectory_ = Trajectory({{1, {points_.begin(), points_.begin() + 4}},
                              {2, {points_.begin() + 3, points_.begin() + 9}}});
    turning_ = Trajectory({{1, {points_.begin(), points_.begin() + 4}, false, {0, 1, 3, 2}}});
    while (states_.size() < 100)
      states_.push_back(random_state(random, robot_reader_.latest().robot().limits()));
    robot_trajectory_ = RobotTrajectory({{1, {states_.begin(), states_.begin() + 4}}});
    live_robot_.apply(SceneEdit().remove_obstacle("obstacle 0"));
    // So that the reader's next call takes up a new space and lets go of the first.
    live_.apply(
        SceneEdit().add_obstacle({"seen", PointCloud{{points_.end() - 50, points_.end()}, 0.01}}));
  }

  /// Returns a sum of the answers.
  double make_every_call() {
    double sum = 0;
    for (std::size_t i = 0; i < 300; ++i) {
      const ConfigurationSpace& space = reader_.latest();
      const Eigen::Vector3d& point = points_[i];
      const auto curve = std::span(points_).subspan(i, 1 + i % 16);
      const double time = 0.01 * static_cast<double>(i);
      for (const bool is_free : {space.is_free(point), space.is_free(point, points_[i + 1]),
                                 space.is_free(curve), space.is_free(trajectory_, time)})
        sum += is_free ? 1 : 0;
      sum += static_cast<double>(space.obstacle_name(space.first_contact(curve)).size()) +
             space.first_contact(trajectory_, time).t + space.distance(point) +
             space.nearest(point).distance + space.free_travel(point, points_[i + 1] - point) +
             trajectory_.at(time).velocity.norm();
      for (const Limits& limits :
           {Limits{}, Limits{.axis_acceleration = {{1, 2, 3}}, .axis_jerk = {{30, 20, 10}}}})
        sum += space.quickest_stop(trajectory_.at(time), limits).at(0.1).velocity.norm();
      sum += make_turning_calls(space, i) + make_turning_calls(wrist_space_, i);
    }
    return sum + make_robot_calls();
  }

  double make_robot_calls() {
    double sum = 0;
    for (std::size_t i = 0; i < 60; ++i) {
      const RobotSpace& space = robot_reader_.latest();
      const JointVector& state = states_[i];
      const auto curve = std::span(states_).subspan(i, 1 + i % 16);
      const double time = 0.016 * static_cast<double>(i);
      for (const bool is_free : {space.is_free(state), space.is_free(state, states_[i + 1]),
                                 space.is_free(curve), space.is_free(robot_trajectory_, time)})
        sum += is_free ? 1 : 0;
      sum += static_cast<double>(space.obstacle_name(space.first_contact(curve)).size()) +
             space.first_contact(robot_trajectory_, time).t + space.distance(state, 1) +
             space.nearest(state).gradient.norm() + space.robot().pose(state, 2).position.norm() +
             space.robot().jacobian(state, 2).norm() +
             space.quickest_stop(robot_trajectory_.at(time)).at(0.1).velocity.norm();
    }
    return sum;
  }

  double make_turning_calls(const ConfigurationSpace& space, std::size_t i) const {
    std::array<AxisPose, 5> curve;
    for (std::size_t k = 0; k < curve.size(); ++k)
      curve[k] = {points_[i + k], 9 * (points_[i + k] - points_[0]).x()};
    const GripperPose from{points_[i], {1, curve[0].angle, curve[1].angle, curve[2].angle}};
    const GripperPose to{points_[i + 1]};
    const double time = 0.003 * static_cast<double>(i);
    double sum = 0;
    for (const bool is_free : {space.is_free(curve[0]), space.is_free(curve[0], curve[1]),
                               space.is_free(curve), space.is_free(from), space.is_free(from, to)})
      sum += is_free ? 1 : 0;
    return sum + space.first_contact(curve).t + space.first_contact(from, to).t +
           space.distance(curve[0]) + space.nearest(from).distance +
           space.first_contact(turning_, time).t +
           space.quickest_stop(turning_.at(time), {}).at(0.1).velocity.norm();
  }

  Scene scene_ = random_scene(GetParam());
  LiveSpace live_{ConfigurationSpace(scene_, {.backend = Backend::cpu})};
  LiveSpace::Reader reader_ = live_.reader();
  ConfigurationSpace wrist_space_ =
      reader_.latest().edited(SceneEdit().set_turn({Turn::Kind::axis}));
  std::vector<Eigen::Vector3d> points_;
  Trajectory trajectory_;
  Trajectory turning_;
  RobotDescription robot_ = random_robot(GetParam(), 5);
  LiveRobotSpace live_robot_{RobotSpace(Robot(robot_), random_workcell(GetParam(), robot_))};
  LiveRobotSpace::Reader robot_reader_ = live_robot_.reader();
  std::vector<JointVector> states_;
  RobotTrajectory robot_trajectory_;
};

TEST_P(RealTime, CallsNeitherAllocateNorFreeNorLock) {
  const auto before = counts();
  const double sum = make_every_call();
  EXPECT_EQ(counts(), before);
  EXPECT_GT(sum, 0);
  EXPECT_EQ(reader_.latest().scene().obstacles.back().name, "seen");

  const auto before_edit = counts();
  live_.apply(SceneEdit().remove_obstacle("seen"));
  for (std::size_t i = 0; i < before_edit.size(); ++i)
    EXPECT_GT(counts()[i], before_edit[i]) << "the count must work";
}

TEST_P(RealTime, BatchesAllocateNothing) {
  std::vector<std::uint8_t> free(points_.size());
  std::vector<Contact> contacts(points_.size() / 2);
  const std::vector<AxisPose> poses(points_.size(), {points_[0], 1});
  const ConfigurationSpace& space = reader_.latest();
  const std::size_t before = allocations;
  space.are_free(points_, 1, free);
  space.first_contacts(points_, 2, contacts);
  wrist_space_.are_free(poses, 1, free);
  EXPECT_EQ(allocations, before);
}

/// Runs `action` in a child process that any system call but its exit kills. Returns its status.
template <class Action>
int status_without_system_calls(const Action& action) {
  const pid_t child = fork();
  if (child == 0) {
    std::array<sock_filter, 4> steps{
        {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
         BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
         BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
         BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL)}};
    const sock_fprog filter{steps.size(), steps.data()};
    prctl(PR_SET_DUMPABLE, 0);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
      _exit(2);
    _exit(action() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status;
}

TEST_P(RealTime, CallsMakeNoSystemCall) {
  const int control = status_without_system_calls([] { return syscall(SYS_getppid) > 0; });
  if (WIFEXITED(control) && WEXITSTATUS(control) == 2) GTEST_SKIP() << "this system has no seccomp";
  ASSERT_TRUE(WIFSIGNALED(control)) << "the filter must work";
  EXPECT_EQ(status_without_system_calls([&] { return make_every_call() > 0; }), 0);
}

INSTANTIATE_TEST_SUITE_P(Controller, RealTime, ::testing::Values(0, 5, 8));

}  // namespace
}  // namespace clearway::testing
