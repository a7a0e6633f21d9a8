// Batches, through the public calls.
#include <cstring>
#include <numbers>
#include <random>

#include "bench/workload.hpp"
#include "timings.hpp"

namespace clearway::bench {
namespace {

/// Queries of one kind, as plain numbers.
struct QuerySet {
  std::string name;
  std::size_t points_per_query;
  std::vector<double> numbers{};
};

/// The workload's positions and motions. A motion also turns, by up to half a radian.
QuerySet turned(const char* name, std::size_t size, std::span<const Eigen::Vector3d> points,
                const Turn& turn) {
  std::mt19937_64 engine(size);
  std::uniform_real_distribution uniform(-1.0, 1.0);
  std::normal_distribution<double> normal;
  const double least = std::isfinite(turn.min)
                           ? turn.min
                           : std::min(turn.max, std::numbers::pi) - 2 * std::numbers::pi;
  const double most = std::min(turn.max, least + 2 * std::numbers::pi);
  QuerySet set{name, size};
  double angle = 0;
  Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Eigen::Vector4d draw{normal(engine), normal(engine), normal(engine), normal(engine)};
    const double share = uniform(engine);
    if (i % size == 0) {
      angle = std::lerp(least, most, (share + 1) / 2);
      orientation.coeffs() = draw.normalized();
    } else {
      angle = std::clamp(angle + share / 2, least, most);
      orientation *= Eigen::Quaterniond(Eigen::AngleAxisd(share / 2, draw.head<3>().normalized()));
    }
    set.numbers.insert(set.numbers.end(), points[i].begin(), points[i].end());
    if (turn.kind == Turn::Kind::axis) set.numbers.push_back(angle);
    if (turn.kind == Turn::Kind::free)
      set.numbers.insert(set.numbers.end(), orientation.coeffs().begin(),
                         orientation.coeffs().end());
  }
  return set;
}

std::vector<QuerySet> query_sets(const ConfigurationSpace& space) {
  const Workload work(space);
  const Turn& turn = space.turn();
  if (turn.kind != Turn::Kind::none)
    return {turned("poses", 1, work.positions, turn), turned("motions", 2, work.motions, turn)};
  return {turned("positions", 1, work.positions, turn), turned("segments", 2, work.motions, turn),
          turned("cubics", 4, work.cubics, turn)};
}

/// Where a batch's numbers and results are.
struct Place {
  std::byte* numbers = nullptr;
  std::byte* results = nullptr;
};

/// One set of queries, repeated to the largest size, in each kind of memory.
class BatchTimer {
 public:
  BatchTimer(const Timings& timings, const Spaces& spaces, const QuerySet& set, bool is_float)
      : timings_(timings),
        spaces_(spaces),
        set_(set),
        turn_(spaces.one_core.turn().kind),
        is_float_(is_float),
        results_(timings.largest_batch * sizeof(Contact)) {
    const std::vector<float> floats(set.numbers.begin(), set.numbers.end());
    const auto once =
        is_float ? std::as_bytes(std::span(floats)) : std::as_bytes(std::span(set.numbers));
    numbers_.resize(timings.largest_batch * bytes_per_query());
    for (std::size_t i = 0; i < numbers_.size(); i += once.size())
      std::memcpy(&numbers_[i], once.data(), std::min(once.size(), numbers_.size() - i));
    if (!spaces.gpu) return;
    stream_ = runtime::new_stream();
    workspace_ = spaces.gpu->prepare_device(timings.largest_batch);
    pinned_numbers_ = runtime::borrow_pinned(numbers_.size());
    pinned_results_ = runtime::borrow_pinned(results_.size());
    std::ranges::copy(numbers_, pinned_numbers_.get());
    device_numbers_.reserve(numbers_.size(), stream_.get());
    device_results_.reserve(results_.size(), stream_.get());
    runtime::copy_to_device(device_numbers_.data(), pinned_numbers_.get(), numbers_.size(),
                            stream_.get());
    runtime::synchronize(stream_.get());
  }

  void add_rows(bool wants_contacts, double seconds) {
    std::vector<Contender> contenders;
    // The host's calls take no poses in float.
    const bool has_host_call = !is_float_ || turn_ == Turn::Kind::none;
    if (has_host_call) contenders = {Contender::one_core, Contender::all_cores};
    if (has_host_call && spaces_.gpu)
      contenders.insert(contenders.end(), {Contender::gpu, Contender::gpu_pinned});
    if (spaces_.gpu)
      contenders.insert(contenders.end(), {Contender::gpu_no_copies, Contender::gpu_graph});
    const std::string job =
        set_.name + (wants_contacts ? "_contacts" : "") + (is_float_ ? "_float" : "");
    for (const Contender contender : contenders) {
      timings_.add_sizes(job, contender, seconds / static_cast<double>(contenders.size()),
                         [&](std::size_t size) { return timed(contender, size, wants_contacts); });
    }
  }

 private:
  std::size_t bytes_per_query() const {
    const std::size_t width = turn_ == Turn::Kind::none ? 3 : turn_ == Turn::Kind::axis ? 4 : 7;
    return set_.points_per_query * width * (is_float_ ? sizeof(float) : sizeof(double));
  }

  /// Each run takes the next queries, so that no cache or branch predictor learns a small batch. A
  /// graph's are fixed.
  std::function<double()> timed(Contender contender, std::size_t size, bool wants_contacts) {
    const Place place = contender == Contender::gpu_pinned
                            ? Place{pinned_numbers_.get(), pinned_results_.get()}
                        : contender >= Contender::gpu_no_copies
                            ? Place{device_numbers_.data(), device_results_.data()}
                            : Place{numbers_.data(), results_.data()};
    std::function<void()> graph;
    if (contender == Contender::gpu_graph) {
      runtime::begin_capture(stream_.get());
      queue(place, size, wants_contacts);
      graph = runtime::end_capture(stream_.get());
    }
    return [=, this, run = std::size_t{0}]() mutable {
      const std::size_t first = run++ % (timings_.largest_batch / size) * size;
      const Place own{place.numbers + first * bytes_per_query(), place.results};
      return seconds_of([&] {
        if (contender < Contender::gpu_no_copies)
          return answer(space_of(contender), own, size, wants_contacts);
        graph ? graph() : queue(own, size, wants_contacts);
        runtime::synchronize(stream_.get());
      });
    };
  }

  const ConfigurationSpace& space_of(Contender contender) const {
    return contender == Contender::one_core    ? spaces_.one_core
           : contender == Contender::all_cores ? spaces_.all_cores
                                               : *spaces_.gpu;
  }

  void answer(const ConfigurationSpace& space, Place place, std::size_t count,
              bool wants_contacts) const {
    const auto ask = [&]<class Point>(std::type_identity<Point>) {
      const std::size_t size = set_.points_per_query;
      const std::span points(reinterpret_cast<const Point*>(place.numbers), count * size);
      if (wants_contacts) {
        space.first_contacts(points, size, {reinterpret_cast<Contact*>(place.results), count});
      } else {
        space.are_free(points, size, {reinterpret_cast<std::uint8_t*>(place.results), count});
      }
    };
    if (turn_ == Turn::Kind::axis) return ask(std::type_identity<AxisPose>());
    if (turn_ == Turn::Kind::free) return ask(std::type_identity<GripperPose>());
    is_float_ ? ask(std::type_identity<Eigen::Vector3f>())
              : ask(std::type_identity<Eigen::Vector3d>());
  }

  void queue(Place place, std::size_t count, bool wants_contacts) const {
    const DeviceBatch batch{
        .points = is_float_ ? nullptr : reinterpret_cast<double*>(place.numbers),
        .count = count,
        .points_per_query = set_.points_per_query,
        .stream = stream_.get(),
        .float_points = is_float_ ? reinterpret_cast<float*>(place.numbers) : nullptr,
        .turn = turn_,
        .workspace = &workspace_};
    if (wants_contacts) {
      spaces_.gpu->first_contacts(batch, reinterpret_cast<Contact*>(place.results));
    } else {
      spaces_.gpu->are_free(batch, reinterpret_cast<std::uint8_t*>(place.results));
    }
  }

  const Timings& timings_;
  const Spaces& spaces_;
  const QuerySet& set_;
  Turn::Kind turn_;
  bool is_float_;
  std::vector<std::byte> numbers_;
  std::vector<std::byte> results_;
  runtime::OwnedHandle stream_;
  DeviceWorkspace workspace_;
  runtime::PinnedMemory pinned_numbers_;
  runtime::PinnedMemory pinned_results_;
  runtime::DeviceArray<std::byte> device_numbers_;
  runtime::DeviceArray<std::byte> device_results_;
};

}  // namespace

void time_batches(const Timings& timings, const Spaces& spaces) {
  const std::vector<QuerySet> sets = query_sets(spaces.all_cores);
  double jobs_left = 4 * static_cast<double>(sets.size());
  for (const QuerySet& set : sets) {
    for (const bool is_float : {false, true}) {
      BatchTimer timer(timings, spaces, set, is_float);
      for (const bool wants_contacts : {false, true})
        timer.add_rows(wants_contacts, (timings.deadline - steady_seconds()) / jobs_left--);
    }
  }
}

}  // namespace clearway::bench
