// The batches of a RobotSpace, on either machine.
#include <algorithm>

#include "cspace/gpu/prepared_space.hpp"
#include "robot/query/robot_batch.hpp"
#include "robot/workcell.hpp"
#include "util/parallel.hpp"

namespace clearway {
namespace detail {
namespace {

/// A GPU takes states and straight motions.
constexpr std::size_t most_device_states = 2;

void check_state_count(std::size_t states_per_query, std::size_t most) {
  if (states_per_query >= 1 && states_per_query <= most) return;
  throw Error("a query has 1 " + (most > 1 ? "to " + std::to_string(most) + " states" : "state") +
              ", not " + std::to_string(states_per_query));
}

void answer_robot_query(const Workcell& workcell, const RobotBatch& batch, std::size_t i) {
  const double* first =
      static_cast<const double*>(batch.numbers) + i * batch.states_per_query * batch.joints;
  if (batch.distances == nullptr) {
    batch.store(i, workcell.contact(workcell.list_of(first, batch.states_per_query), batch.want()));
    return;
  }
  const RobotProximity found =
      workcell.measure(Eigen::Map<const JointVector>(first, batch.joints), batch.limit, batch.pairs,
                       batch.gradients != nullptr);
  batch.distances[i] = found.distance;
  if (batch.gradients != nullptr)
    std::ranges::copy(found.gradient, batch.gradients + i * batch.joints);
}

/// `batch` has its count and its results.
void answer_robot_batch(const Workcell& workcell, std::span<const double> states,
                        std::size_t states_per_query, RobotBatch batch) {
  check_state_count(states_per_query, max_control_points);
  batch.numbers = states.data();
  batch.states_per_query = static_cast<Index>(states_per_query);
  batch.joints = workcell.model->tree.coordinate_count();
  if (states.size() != batch.count * states_per_query * batch.joints)
    throw Error("a batch of " + std::to_string(batch.count) + " queries, each of " +
                std::to_string(states_per_query) + " states of " + std::to_string(batch.joints) +
                " joints, does not have " + std::to_string(states.size()) + " numbers");
  if (workcell.options.backend == Backend::cuda && states_per_query <= most_device_states) {
    workcell.gpu->require([&](Device& device) {
      device.answer_in_host_memory(*workcell.resident_on(device), batch);
    });
    return;
  }
  const std::size_t grain = states_per_query == 1 && batch.distances == nullptr ? 256 : 16;
  parallel_for(batch.count, grain, workcell.threads,
               [&](std::size_t i) { answer_robot_query(workcell, batch, i); });
}

/// `batch` has its results.
void queue_robot_batch(const Workcell& workcell, const DeviceBatch& given, RobotBatch batch) {
  check_state_count(given.points_per_query, batch.distances != nullptr ? 1 : most_device_states);
  if (given.turn != Turn::Kind::none) throw Error("a robot's batch has states, and no 'turn'");
  batch.numbers = numbers_of(
      given, batch.free != nullptr || batch.contacts != nullptr || batch.distances != nullptr);
  batch.is_float = given.float_points != nullptr;
  batch.count = given.count;
  batch.states_per_query = static_cast<Index>(given.points_per_query);
  batch.joints = workcell.model->tree.coordinate_count();
  if (const auto* workspace = PreparedSpace::workspace_for<RobotBatch>(given, &workcell)) {
    workspace->queue(batch, given.stream);
    return;
  }
  workcell.gpu->require(
      [&](Device& device) {
        device.answer_in_device_memory(*workcell.resident_on(device), batch, given.stream);
      },
      given.stream);
}

double checked_limit(double limit) {
  if (std::isnan(limit)) throw Error("the limit of a batch's distances must be a number");
  return std::max(limit, 0.0);
}

}  // namespace

const std::shared_ptr<const ResidentRobot>& Workcell::resident_on(Device& device) const {
  if (!resident) resident = device.upload(view);
  return resident;
}

}  // namespace detail

void RobotSpace::are_free(std::span<const double> states, std::size_t states_per_query,
                          std::span<std::uint8_t> free) const {
  detail::answer_robot_batch(*workcell_, states, states_per_query,
                             {.count = free.size(), .free = free.data()});
}

void RobotSpace::first_contacts(std::span<const double> states, std::size_t states_per_query,
                                std::span<RobotContact> contacts) const {
  detail::answer_robot_batch(*workcell_, states, states_per_query,
                             {.count = contacts.size(), .contacts = contacts.data()});
}

void RobotSpace::distances(std::span<const double> states, std::span<double> distances,
                           std::span<double> gradients, double limit, Pairs pairs) const {
  if (!gradients.empty() && gradients.size() != states.size())
    throw Error("a batch's gradients take as many numbers as its states, which is " +
                std::to_string(states.size()) + " and not " + std::to_string(gradients.size()));
  detail::answer_robot_batch(*workcell_, states, 1,
                             {.count = distances.size(),
                              .distances = distances.data(),
                              .gradients = gradients.empty() ? nullptr : gradients.data(),
                              .limit = detail::checked_limit(limit),
                              .pairs = pairs});
}

void RobotSpace::are_free(const DeviceBatch& batch, std::uint8_t* free) const {
  detail::queue_robot_batch(*workcell_, batch, {.free = free});
}

void RobotSpace::first_contacts(const DeviceBatch& batch, RobotContact* contacts) const {
  detail::queue_robot_batch(*workcell_, batch, {.contacts = contacts});
}

void RobotSpace::distances(const DeviceBatch& batch, double* distances, double* gradients,
                           double limit, Pairs pairs) const {
  detail::queue_robot_batch(*workcell_, batch,
                            {.distances = distances,
                             .gradients = gradients,
                             .limit = detail::checked_limit(limit),
                             .pairs = pairs});
}

DeviceWorkspace RobotSpace::prepare_device(std::size_t queries_at_once) const {
  using namespace detail;
  const Workcell& workcell = *workcell_;
  const auto links_of = [&model = *workcell.model](View<Index> numbers, std::size_t seen_count) {
    check_seen_at(model, seen_count);
    Vector<Index> links;
    for (Index i = 0; i < model.links.size(); ++i) {
      if (std::ranges::binary_search(numbers, model.links[i].number)) links.push_back(i);
    }
    return links;
  };
  return PreparedSpace::make({workcell_, &workcell.source, &workcell.obstacles, links_of},
                             *workcell.gpu, queries_at_once, [&](Device& device) {
                               return device.prepare(*workcell.resident_on(device), queries_at_once,
                                                     {workcell.obstacles.body->images});
                             });
}

}  // namespace clearway
