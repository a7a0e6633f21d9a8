// The device gets a scene with a clearance. The CPU gets the same with a little less, so what it
// blocks is surely within that clearance, and a device that calls it free is wrong.
#include "cspace/device_trial.hpp"

#include <random>

#include "cspace/space_state.hpp"
#include "curves/intersection.hpp"
#include "math/slerp.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

constexpr std::size_t checked_queries = 256;
/// Repeats of those, for a batch whose time is not all overhead.
constexpr std::size_t large_batch_repeats = 32;

/// Round shapes on a diagonal are where fused arithmetic differs most.
Scene trial_scene(int obstacles) {
  Scene scene{
      .gripper = {{"palm", Box{{0.1, 0.06, 0.04}}}, {"tool", Cylinder{0.02, 0.2}, {0.08, 0, 0}}},
      .bounds = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}},
      .clearance = 0.01,
      .turn = {Turn::Kind::axis}};
  const Eigen::Quaterniond diagonal = turn_from_z(Eigen::Vector3d::Ones());
  const std::array<Shape, 4> shapes{Cylinder{0.04, 0.15}, Box{{0.15, 0.1, 0.002}}, Cone{0.05, 0.1},
                                    Sphere{0.04}};
  for (int i = 0; i < obstacles; ++i) {
    const Eigen::Vector3d place(std::sin(2.1 * i), std::sin(3.7 * i), std::sin(5.3 * i));
    scene.obstacles.push_back(
        {"", shapes[i % 4], 0.45 * place, i % 3 == 0 ? diagonal : Eigen::Quaterniond::Identity()});
  }
  return scene;
}

/// Queries of one kind, as plain numbers.
struct Queries {
  const char* name;
  JobKind job;
  PointKind kind;
  Index size;
  Vector<double> numbers{};
  Vector<std::uint8_t> must_block{};

  void add(const AxisPose& pose) {
    numbers.insert(numbers.end(), pose.position.begin(), pose.position.end());
    if (kind == PointKind::axis_pose) numbers.push_back(pose.angle);
    if (kind == PointKind::gripper_pose)
      numbers.insert(numbers.end(), {0, 0, std::sin(pose.angle / 2), std::cos(pose.angle / 2)});
  }

  /// Every other one that meets an obstacle ends where it first does.
  void draw(const ConfigurationSpace& reference) {
    std::mt19937 engine(size);  // NOLINT(cert-msc32-c,cert-msc51-cpp): a trial must repeat.
    const auto any = [&] { return std::uniform_real_distribution(-0.5, 0.5)(engine); };
    const double turn = kind == PointKind::position ? 0 : 3;
    for (std::size_t i = 0; i < checked_queries; ++i) {
      const AxisPose from{{any(), any(), any()}, turn * any()};
      AxisPose to{{any(), any(), any()}, turn * any()};
      const Contact contact = reference.first_contact(from, to);
      const bool is_cut = contact.blocked() && i % 2 == 0;
      const auto at = [&](double t) {
        return AxisPose{from.position + (to.position - from.position) * t,
                        std::lerp(from.angle, to.angle, t)};
      };
      if (is_cut) to = at(contact.t);
      for (Index k = 1; k < size; ++k) add(at((k - 1.0) / (size - 1)));
      add(to);
      must_block.push_back(is_cut || (size == 1 ? !reference.is_free(to) : contact.blocked()));
    }
  }
};

class Trier {
 public:
  Trier(const DeviceDriver& driver, int threads)
      : driver_(driver),
        on_device_{.memory_budget = 1 << 20,
                   .threads = threads,
                   .backend = Backend::cuda,
                   .effort = Effort::quick},
        on_cpu_(on_device_),
        gpu_(std::make_shared<GpuPolicy>(on_device_, driver, try_out)) {
    on_cpu_.backend = Backend::cpu;
  }

  Trial run() {
    constexpr int obstacles = 24;
    Scene scene = trial_scene(obstacles);
    const std::unique_ptr<const Space> space = built_on_device(scene);
    const SpaceStatistics counts = ConfigurationSpace(scene, on_cpu_).statistics();
    time(
        JobKind::build, static_cast<double>(counts.cells * (counts.slices + 1)),
        [&](bool is_large) { built_on_device(trial_scene(is_large ? obstacles : 1)); },
        [&] { ConfigurationSpace(scene, on_cpu_); });

    scene.tolerance = 1e-5;
    scene.clearance -= 2 * scene.tolerance;
    scene.turn.kind = Turn::Kind::free;
    const ConfigurationSpace reference(scene, on_cpu_);
    for (Queries queries :
         {Queries{"position", JobKind::positions, PointKind::position, 1},
          Queries{"segment", JobKind::segments, PointKind::position, 2},
          Queries{"curve", JobKind::curves, PointKind::position, 4},
          Queries{"pose", JobKind::poses, PointKind::gripper_pose, 1},
          Queries{"turning motion", JobKind::turning_motions, PointKind::gripper_pose, 2},
          Queries{"pose of a wrist", JobKind::poses, PointKind::axis_pose, 1},
          Queries{"motion of a wrist", JobKind::turning_motions, PointKind::axis_pose, 2}}) {
      queries.draw(reference);
      try_batch(*space, queries);
    }
    try_plane_curves();
    return trial_;
  }

 private:
  std::unique_ptr<const Space> built_on_device(const Scene& scene) const {
    return std::make_unique<const Space>(source_of(scene), on_device_, gpu_,
                                         [](Space& space) { return space.build(); });
  }

  double seconds_of(const std::function<void()>& job) const {
    const double begin = driver_.now();
    job();
    return driver_.now() - begin;
  }

  /// The device has done such a job before, so its kernels are loaded and its buffers allocated.
  void time(JobKind kind, double items, const std::function<void(bool is_large)>& on_device,
            const std::function<void()>& on_cpu) {
    const double small = seconds_of([&] { on_device(false); });
    const double large = seconds_of([&] { on_device(true); });
    trial_.times[kind] = {seconds_of(on_cpu) / items, small, greater(large - small, 0.0) / items};
  }

  void try_batch(const Space& space, const Queries& queries) {
    Vector<double> numbers;
    for (std::size_t i = 0; i < large_batch_repeats; ++i)
      numbers.insert(numbers.end(), queries.numbers.begin(), queries.numbers.end());
    Vector<std::uint8_t> free(checked_queries * large_batch_repeats);
    const Batch batch{numbers.data(), free.size(), queries.size,
                      free.data(),    nullptr,     queries.kind};
    space.answer(batch);
    for (std::size_t i = 0; i < free.size(); ++i) {
      if (free[i] != 0 && queries.must_block[i % checked_queries] != 0)
        trial_.fault = std::string("in a check against the CPU, it called a blocked ") +
                       queries.name + " free";
    }
    time(
        queries.job, static_cast<double>(batch.count),
        [&](bool is_large) { space.answer(batch.part(0, is_large ? batch.count : 1)); },
        [&] { space.answer_on_cpu(batch); });
  }

  void try_plane_curves() {
    constexpr Index count = checked_queries * large_batch_repeats;
    const Figure axis{
        .kind = Figure::Kind::straight, .along = {1, 0}, .begin = -2, .end = 2, .magnitude = 2};
    CurveBatch<Vector> batch;
    for (Index i = 0; i < 4 * count; ++i)
      batch.points.push_back({std::sin(1.3 * i), std::sin(0.37 * i * i + 1)});
    for (Index i = 0; i < count; ++i) batch.queries.push_back({{4 * i, 4}, axis, {4 * i, 4}});
    Vector<Meet> meets(std::size_t{4} * count);
    Vector<Index> counts(count);
    const MeetFigures step{view_of(batch), meets.data(), counts.data()};
    const auto on_device = [&](bool is_large) {
      MeetFigures part = step;
      part.batch = {step.batch.queries.first(is_large ? count : 1),
                    step.batch.points.first(is_large ? 4 * count : 4)};
      gpu_->require([&](Device& device) { device.meet_plainly(part); });
    };
    on_device(true);
    const Vector<Index> found = counts;
    time(JobKind::plane_curves, count, on_device, [&] {
      parallel_for(count, 256, thread_count(on_cpu_.threads),
                   [&](std::size_t i) { step(static_cast<Index>(i)); });
    });
    for (Index i = 0; i < count; ++i) {
      if (found[i] != no_index && found[i] != counts[i])
        trial_.fault = "in a check against the CPU, it miscounted the crossings of a plane curve";
    }
  }

  DeviceDriver driver_;
  SpaceOptions on_device_;
  SpaceOptions on_cpu_;
  std::shared_ptr<GpuPolicy> gpu_;
  Trial trial_;
};

}  // namespace

Trial try_out(const DeviceDriver& driver, int threads) { return Trier(driver, threads).run(); }

}  // namespace clearway::detail
