#pragma once

#include "cspace/space_state.hpp"
#include "cuda/callers_runtime.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "resources.cuh"
#include "robot/workcell.hpp"

namespace clearway::testing {

namespace runtime = detail::CLEARWAY_DEVICE_NAMESPACE;
using Points = std::vector<Eigen::Vector3d>;

class OnDevice : public ::testing::Test {
 protected:
  struct Answers {
    std::vector<std::uint8_t> free;
    std::vector<Contact> contacts;

    explicit Answers(std::size_t count) : free(count, 9), contacts(count, Contact{-1, 99}) {}
  };

  void SetUp() override {
    limits = {};
    record.emplace();
    clock = detail::steady_seconds;
    const std::string why_none = runtime::list_devices().why_none;
    if (!why_none.empty()) GTEST_SKIP() << "no CUDA device: " << why_none;
  }

  void TearDown() override {
    runtime::drop_what_graphs_kept();
    EXPECT_THAT(runtime::take_misuses(), ::testing::IsEmpty());
  }

  static ConfigurationSpace on_device(const Scene& scene,
                                      const SpaceOptions& options = {.backend = Backend::cuda}) {
    return detail::Space::wrap(std::make_shared<detail::Space>(scene, options, driver()));
  }

  static RobotSpace on_device(const Robot& robot, const Scene& scene) {
    const SpaceOptions options{.backend = Backend::cuda, .on_warning = [](const std::string&) {}};
    const RobotSpace on_cpu(robot, scene, {.on_warning = options.on_warning});
    const detail::Workcell& same = detail::Workcell::of(on_cpu);
    return detail::Workcell::wrap(
        std::make_shared<detail::Workcell>(same.model, same.source, options, nullptr, driver()));
  }

  static detail::DeviceDriver driver() {
    return {runtime::list_devices, [] { return runtime::open_device(limits); }, clock, &*record};
  }

  template <class T>
  static runtime::DeviceArray<T> upload(detail::View<T> host, void* stream) {
    runtime::DeviceArray<T> device(host.size(), stream);
    if (!host.empty())
      runtime::copy_to_device(device.data(), host.data(), host.size_bytes(), stream);
    runtime::synchronize(stream);
    return device;
  }

  template <class T>
  static std::vector<T> download(detail::View<T> device, void* stream) {
    std::vector<T> host(device.size());
    runtime::copy_to_host(host.data(), device.data(), device.size_bytes(), stream);
    runtime::synchronize(stream);
    return host;
  }

  /// A few lie outside the bounds.
  static Points random_points(const Scene& scene, std::size_t count) {
    Random random(count);
    Points points;
    while (points.size() < count)
      points.emplace_back(random.within(scene.bounds) + random.vector(-0.01, 0.01));
    return points;
  }

  /// In runs of `size`, within which they lie near each other and so are often all free.
  template <class Pose>
  static std::vector<Pose> random_poses(const Scene& scene, std::size_t count, std::size_t size) {
    Random random(count);
    std::vector<Pose> poses;
    for (Eigen::Vector3d position : random_points(scene, count * size)) {
      if (poses.size() % size != 0) position += 0.7 * (poses.back().position - position);
      const double angle = random.between(-4, 4);
      if constexpr (std::is_same_v<Pose, AxisPose>) {
        const bool is_near = poses.size() % size != 0 && poses.size() % 8 != 1;
        poses.push_back({position, is_near ? poses.back().angle + angle / 8 : angle});
      } else {
        poses.push_back({position, Eigen::Quaterniond(Eigen::AngleAxisd(
                                       angle, random.vector(-1, 1).normalized()))});
      }
    }
    return poses;
  }

  template <class Point>
  static Answers answers_of(const ConfigurationSpace& space, const std::vector<Point>& points,
                            std::size_t size) {
    Answers answers(points.size() / size);
    space.are_free(points, size, answers.free);
    space.first_contacts(points, size, answers.contacts);
    return answers;
  }

  /// On two streams, of which the later one is waited for first.
  static Answers answers_in_device_memory(const ConfigurationSpace& space, const Points& points,
                                          std::size_t size) {
    const std::size_t count = points.size() / size;
    Answers answers(count);
    const std::array streams{runtime::new_stream(), runtime::new_stream()};
    const runtime::DeviceArray<double> coordinates(3 * points.size(), nullptr);
    const runtime::DeviceArray<std::uint8_t> free(count, nullptr);
    const runtime::DeviceArray<Contact> contacts(count, nullptr);
    if (count > 0)
      runtime::copy_to_device(coordinates.data(), points.data(), points.size() * sizeof(points[0]),
                              nullptr);
    runtime::synchronize(nullptr);
    space.are_free({coordinates.data(), count, size, streams[0].get()}, free.data());
    space.first_contacts({coordinates.data(), count, size, streams[1].get()}, contacts.data());
    if (count == 0) return answers;
    runtime::copy_to_host(answers.free.data(), free.data(), count, streams[0].get());
    runtime::copy_to_host(answers.contacts.data(), contacts.data(), count * sizeof(Contact),
                          streams[1].get());
    runtime::synchronize(streams[1].get());
    runtime::synchronize(streams[0].get());
    return answers;
  }

  /// The CPU brackets the band: what it blocks with no room to spare, and with all of the
  /// tolerance.
  template <class Point>
  static void expect_like_cpu(const Scene& scene, const std::vector<Point>& points,
                              std::size_t size, const Answers& answers) {
    Scene tight = scene;
    tight.tolerance = 1e-6;
    const ConfigurationSpace sure(tight, {.memory_budget = 64 << 10, .backend = Backend::cpu});
    tight.clearance += scene.tolerance;
    const ConfigurationSpace wary(tight, {.memory_budget = 64 << 10, .backend = Backend::cpu});
    for (std::size_t i = 0; i < answers.free.size(); ++i) {
      const auto query = std::span(points).subspan(i * size, size);
      const Contact latest = contact_of(sure, query);
      const Contact earliest = contact_of(wary, query);
      const Contact& contact = answers.contacts[i];
      ASSERT_TRUE(contact.t >= earliest.t - 1e-12 && contact.t <= latest.t + 1e-12)
          << "query " << i << " of " << size << " points: " << earliest.t << " " << contact.t << " "
          << latest.t;
      if (latest.blocked() != earliest.blocked()) continue;
      ASSERT_EQ(answers.free[i], latest.blocked() ? 0 : 1) << i;
      ASSERT_EQ(contact.blocked(), latest.blocked()) << i;
      ASSERT_EQ(contact.obstacle < 0, contact.gripper_part < 0) << i;
      ASSERT_GE(contact.obstacle, Contact::out_of_bounds) << i;
    }
  }

  template <class Point>
  static Contact contact_of(const ConfigurationSpace& space, std::span<const Point> query) {
    if constexpr (std::is_same_v<Point, GripperPose>) {
      return space.first_contact(query.front(), query.back());
    } else {
      return space.first_contact(query);
    }
  }

  static inline runtime::DeviceLimits limits;
  static inline std::optional<detail::DriverRecord> record;
  static inline double (*clock)();
};

}  // namespace clearway::testing
