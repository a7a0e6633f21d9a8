// Poses and motions that turn: about the problem's axis, or z if it has none, and freely.
#include <random>

#include "subject.hpp"

namespace clearway::bench {
namespace {

/// A motion in the form that each contender takes. A pose is its start.
template <class Pose>
struct TurningMotion {
  Pose from;
  Pose to;
  Eigen::Isometry3d placement;
  Eigen::AngleAxisd turn;
};

/// The translations of the workload, at uniform orientations. A motion turns by up to 20% of half a
/// turn, as it moves by up to 20% of the diagonal, and starts free.
template <class Pose>
class TurningWorkload {
 public:
  TurningWorkload(const Subject& subject, const Scene& scene)
      : space(scene, one_core), scene_(scene) {
    const Workload& work = subject.workload;
    for (std::size_t i = 0; i < 1 << 15; ++i) {
      const TurningMotion<Pose> motion = draw(work.positions[i], work.positions[i]);
      poses.push_back(motion.from);
      placements.push_back(motion.placement);
    }
    for (std::size_t i = 0; motions.size() < 1 << 13; i = (i + 2) % work.motions.size()) {
      const TurningMotion<Pose> motion = draw(work.motions[i], work.motions[i + 1]);
      if (space.is_free(motion.from)) motions.push_back(motion);
    }
  }

  ConfigurationSpace space;
  std::vector<Pose> poses;
  std::vector<Eigen::Isometry3d> placements;
  std::vector<TurningMotion<Pose>> motions;

 private:
  TurningMotion<Pose> draw(const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
    constexpr double half_turn = std::numbers::pi;
    const double turn = std::uniform_real_distribution(-0.2, 0.2)(engine_) * half_turn;
    if constexpr (std::is_same_v<Pose, AxisPose>) {
      const Turn& wrist = scene_.turn;
      const double width = std::min(wrist.max - wrist.min, 2 * half_turn);
      const double least = std::max(std::min(-width / 2, wrist.max - width), wrist.min);
      const double first = least + width * std::uniform_real_distribution()(engine_);
      const double last = std::clamp(first + turn, wrist.min, wrist.max);
      const Eigen::Vector3d axis = wrist.axis.normalized();
      return {{from, first},
              {to, last},
              Eigen::Translation3d(from) * Eigen::AngleAxisd(first, axis),
              {last - first, axis}};
    } else {
      const auto normal = [&] { return std::normal_distribution()(engine_); };
      const Eigen::Quaterniond first =
          Eigen::Quaterniond{normal(), normal(), normal(), normal()}.normalized();
      const Eigen::AngleAxisd step(turn,
                                   Eigen::Vector3d{normal(), normal(), normal()}.normalized());
      const Eigen::Quaterniond orientation = first * scene_.orientation.normalized();
      return {
          {from, orientation}, {to, step * orientation}, Eigen::Translation3d(from) * first, step};
    }
  }

  const Scene& scene_;
  std::mt19937_64 engine_{1};
};

/// The workload is made when the first benchmark needs it, since its space takes long to build.
template <class Pose>
class TurningBenchmarks : public std::enable_shared_from_this<TurningBenchmarks<Pose>> {
 public:
  TurningBenchmarks(const Subject& subject, std::string kind, const Turn& turn)
      : subject_(subject), kind_(std::move(kind)), scene_(subject.problem.scene) {
    scene_.turn = turn;
  }

  void add_queries() {
    add("_pose/clearway", [](const Work& w, std::size_t i) {
      return w.space.is_free(w.poses[i & (w.poses.size() - 1)]);
    });
    add("_motion/clearway", [](const Work& w, std::size_t i) {
      const TurningMotion<Pose>& motion = w.motions[i & (w.motions.size() - 1)];
      return w.space.is_free(motion.from, motion.to);
    });
    for (const auto* peers : {&subject_.peers, &subject_.coal_peers}) {
      for (const std::unique_ptr<Peer>& peer : *peers) add_peer(*peer);
    }
    subject_.add_figure(kind_ + "_disputed", [self = this->shared_from_this()] {
      const Work& w = self->work();
      int count = 0;
      for (std::size_t i = 0; i < 2000; ++i) {
        const auto blocks = [&](const auto& peer) { return !peer->is_free_at(w.placements[i]); };
        count += w.space.is_free(w.poses[i]) && std::ranges::any_of(self->subject_.peers, blocks);
      }
      return count;
    });
  }

  void add_build() {
    const auto self = this->shared_from_this();
    subject_.add("axis_build", "clearway", 1,
                 [self] { benchmark::DoNotOptimize(ConfigurationSpace(self->scene_, one_core)); });
    subject_.add_figure("axis_bytes", [self] {
      const SpaceStatistics counts = self->work().space.statistics();
      return counts.cell_bytes + counts.tree_bytes;
    });
    subject_.add_figure("axis_slices", [self] { return self->work().space.statistics().slices; });
  }

 private:
  using Work = TurningWorkload<Pose>;

  const Work& work() { return work_ ? *work_ : work_.emplace(subject_, scene_); }

  template <class Ask>
  void add(const std::string& name, Ask ask) {
    const auto run = [self = this->shared_from_this(), ask,
                      next = std::size_t{0}](benchmark::State& state) mutable {
      constexpr int run_length = 256;
      const Work& work = self->work();
      while (state.KeepRunningBatch(run_length)) {
        for (int i = 0; i < run_length; ++i) benchmark::DoNotOptimize(ask(work, next++));
      }
    };
    benchmark::RegisterBenchmark((subject_.name + "/" + kind_ + name).c_str(), run)->UseRealTime();
  }

  void add_peer(const Peer& peer) {
    add("_pose/" + peer.name(), [&peer](const Work& w, std::size_t i) {
      return peer.is_free_at(w.placements[i & (w.placements.size() - 1)]);
    });
    add("_motion/" + peer.name(), [&peer](const Work& w, std::size_t i) {
      const TurningMotion<Pose>& motion = w.motions[i & (w.motions.size() - 1)];
      return peer.is_free_turning(motion.placement, motion.to.position - motion.from.position,
                                  motion.turn);
    });
  }

  const Subject& subject_;
  std::string kind_;
  Scene scene_;
  std::optional<Work> work_;
};

}  // namespace

void add_turning_benchmarks(const Subject& subject) {
  const Turn& given = subject.problem.scene.turn;
  const auto wrist = std::make_shared<TurningBenchmarks<AxisPose>>(
      subject, "axis", given.kind == Turn::Kind::axis ? given : Turn{Turn::Kind::axis});
  wrist->add_queries();
  wrist->add_build();
  std::make_shared<TurningBenchmarks<GripperPose>>(subject, "free", Turn{Turn::Kind::free})
      ->add_queries();
}

}  // namespace clearway::bench
