// A robot's batches, through the public calls.
#include <numbers>
#include <random>

#include "clearway/robot_space.hpp"
#include "timings.hpp"

namespace clearway::bench {
namespace {

struct RobotJob {
  const char* name;
  std::size_t states_per_query;
  enum class Answer { flags, contacts, distances } answer;
};

/// States are uniform in the ranges. A motion goes a fifth of the way from one to another.
std::vector<double> robot_queries(const JointLimits& limits, std::size_t count, std::size_t size) {
  std::mt19937_64 engine(size);
  std::uniform_real_distribution share(0.0, 1.0);
  const std::size_t joints = limits.min.size();
  std::vector<double> numbers(count * size * joints);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto j = static_cast<Eigen::Index>(i % joints);
    const double least = std::isfinite(limits.min[j]) ? limits.min[j] : -std::numbers::pi;
    const double most = std::isfinite(limits.max[j]) ? limits.max[j] : least + 2 * std::numbers::pi;
    numbers[i] = std::lerp(least, most, share(engine));
    if (i / joints % size != 0) numbers[i] = std::lerp(numbers[i - joints], numbers[i], 0.2);
  }
  return numbers;
}

class RobotTimer {
 public:
  RobotTimer(const Timings& timings, const Robot& robot, const Scene& scene, const RobotJob& job)
      : timings_(timings),
        robot_(robot),
        scene_(scene),
        job_(job),
        width_(job.states_per_query * robot.joint_names().size()),
        numbers_(robot_queries(robot.limits(), timings.largest_batch, job.states_per_query)),
        results_(timings.largest_batch * (width_ + sizeof(RobotContact) / sizeof(double))) {}

  void add_rows(double seconds) {
    const double share = seconds / (timings_.has_gpu ? 5 : 2);
    add_host_rows(Contender::one_core, {.threads = 1, .backend = Backend::cpu}, share);
    add_host_rows(Contender::all_cores, {.backend = Backend::cpu}, share);
    if (!timings_.has_gpu) return;
    add_host_rows(Contender::gpu, {.backend = Backend::cuda}, share);

    const RobotSpace space(robot_, scene_, {.backend = Backend::cuda});
    const DeviceWorkspace workspace = space.prepare_device(timings_.largest_batch);
    const runtime::OwnedHandle stream = runtime::new_stream();
    const auto numbers = uploaded(numbers_, stream.get());
    const auto results = uploaded(results_, stream.get());
    for (const Contender gpu : {Contender::gpu_no_copies, Contender::gpu_graph}) {
      timings_.add_sizes(job_.name, gpu, share, [&](std::size_t count) {
        const DeviceBatch batch{numbers.data(), count,   job_.states_per_query,
                                stream.get(),   nullptr, Turn::Kind::none,
                                &workspace};
        return timed_launches(gpu, stream.get(),
                              [&, batch] { queue(space, batch, results.data()); });
      });
    }
  }

 private:
  void add_host_rows(Contender contender, const SpaceOptions& options, double seconds) {
    const RobotSpace space(robot_, scene_, options);
    timings_.add_sizes(job_.name, contender, seconds, [&](std::size_t count) {
      return [&, count] { return seconds_of([&] { answer(space, count); }); };
    });
  }

  void answer(const RobotSpace& space, std::size_t count) {
    const std::span<const double> states(numbers_.data(), count * width_);
    double* results = results_.data();
    if (job_.answer == RobotJob::Answer::flags) {
      space.are_free(states, job_.states_per_query,
                     {reinterpret_cast<std::uint8_t*>(results), count});
    } else if (job_.answer == RobotJob::Answer::contacts) {
      space.first_contacts(states, job_.states_per_query,
                           {reinterpret_cast<RobotContact*>(results), count});
    } else {
      space.distances(states, {results, count}, {results + count, states.size()});
    }
  }

  void queue(const RobotSpace& space, const DeviceBatch& batch, double* results) const {
    if (job_.answer == RobotJob::Answer::flags) {
      space.are_free(batch, reinterpret_cast<std::uint8_t*>(results));
    } else if (job_.answer == RobotJob::Answer::contacts) {
      space.first_contacts(batch, reinterpret_cast<RobotContact*>(results));
    } else {
      space.distances(batch, results, results + batch.count);
    }
  }

  const Timings& timings_;
  const Robot& robot_;
  const Scene& scene_;
  RobotJob job_;
  std::size_t width_;  ///< A query has so many numbers.
  std::vector<double> numbers_;
  std::vector<double> results_;  ///< It has room for any kind.
};

}  // namespace

void time_robot_batches(const Timings& timings, const Problem& problem) {
  using enum RobotJob::Answer;
  constexpr std::array jobs{RobotJob{"robot_states", 1, flags}, RobotJob{"robot_motions", 2, flags},
                            RobotJob{"robot_motions_contacts", 2, contacts},
                            RobotJob{"robot_distances", 1, distances}};
  const Robot robot(*problem.robot);
  double jobs_left = jobs.size();
  for (const RobotJob& job : jobs) {
    RobotTimer(timings, robot, problem.scene, job)
        .add_rows((timings.deadline - steady_seconds()) / jobs_left--);
  }
}

}  // namespace clearway::bench
