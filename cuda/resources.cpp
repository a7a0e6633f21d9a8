#include "resources.cuh"

#include <algorithm>
#include <bit>
#include <list>
#include <mutex>

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

struct KeptForGraph {
  std::weak_ptr<const void> graphs_token;
  std::shared_ptr<const void> owner;
};

/// What belongs to the process, and not to one space.
struct SharedResources {
  std::mutex mutex;
  /// All pinned memory by its size. That which is borrowed is null here.
  Vector<std::pair<std::size_t, std::byte*>> pinned;
  std::list<KeptForGraph> kept_for_graphs;
};

SharedResources& shared_resources() {
  static auto* resources = new SharedResources();  // A space may outlive the statics.
  return *resources;
}

}  // namespace

OwnedHandle new_device_memory(std::size_t bytes, StreamHandle stream) {
  drop_what_graphs_kept();
  const OwnedHandle allocated = new_event();
  const Release end{current_device(), release};
  OwnedHandle memory(allocate(bytes, stream), end);
  // Its release must follow its allocation, even if nothing comes to use it.
  release_after(stream, allocated.get());
  return memory;
}

PinnedMemory borrow_pinned(std::size_t bytes) {
  // Few sizes keep the memory that is never freed within a small multiple of the most in use.
  bytes = std::bit_ceil(greater<std::size_t>(bytes, 1 << 20));
  SharedResources& shared = shared_resources();
  const std::scoped_lock lock(shared.mutex);
  for (auto& [size, memory] : shared.pinned) {
    if (size == bytes && memory != nullptr) return {std::exchange(memory, nullptr), {bytes}};
  }
  shared.pinned.reserve(shared.pinned.size() + 1);
  auto* memory = static_cast<std::byte*>(allocate_pinned(bytes));
  shared.pinned.emplace_back(bytes, nullptr);
  return {memory, {bytes}};
}

void ReturnPinned::operator()(std::byte* memory) const noexcept {
  SharedResources& shared = shared_resources();
  const std::scoped_lock lock(shared.mutex);
  std::ranges::find(shared.pinned, std::pair<std::size_t, std::byte*>(bytes, nullptr))->second =
      memory;
}

void keep_for_graph(StreamHandle stream, std::shared_ptr<const void> owner) {
  const auto token = std::make_shared<const int>();
  give_to_graph(stream, token);
  const std::scoped_lock lock(shared_resources().mutex);
  shared_resources().kept_for_graphs.push_back({token, std::move(owner)});
}

void drop_what_graphs_kept() noexcept {
  std::list<KeptForGraph> dropped;  // They end after the lock does.
  const std::scoped_lock lock(shared_resources().mutex);
  std::list<KeptForGraph>& kept = shared_resources().kept_for_graphs;
  for (auto next = kept.begin(); next != kept.end();) {
    const auto entry = next++;
    if (entry->graphs_token.expired()) dropped.splice(dropped.end(), kept, entry);
  }
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
