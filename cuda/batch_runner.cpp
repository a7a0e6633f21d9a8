#include "batch_runner.cuh"

#include <cstring>

#include "util/parallel.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

/// Below this many queries, a chunk that finds no memory is a failure.
constexpr std::size_t least_chunk = 64;
/// A larger chunk of queries would only delay the first kernel.
constexpr std::size_t most_chunk_bytes = std::size_t{8} << 20;

std::size_t number_bytes(const Batch& batch) { return batch.count * batch.bytes_per_query(); }
std::size_t result_bytes(const Batch& batch) {
  return batch.count * (batch.free != nullptr ? 1 : sizeof(Contact));
}
void* results_of(const Batch& batch) {
  return batch.free != nullptr ? static_cast<void*>(batch.free) : batch.contacts;
}

/// A batch of the same shape in other memory.
Batch relocated(Batch batch, const void* numbers, void* results) {
  batch.numbers = numbers;
  if (batch.free != nullptr) {
    batch.free = static_cast<std::uint8_t*>(results);
  } else {
    batch.contacts = static_cast<Contact*>(results);
  }
  return batch;
}

/// One core copies several times slower than the bus does.
void copy_on_host(void* to, const void* from, std::size_t bytes, int threads) {
  constexpr std::size_t piece = 128 << 10;
  const InterruptionScope uninterrupted(nullptr);
  parallel_for(bytes / piece + 1, 1, bytes < 4 * piece ? 1 : threads, [&](std::size_t i) {
    std::memcpy(static_cast<std::byte*>(to) + i * piece,
                static_cast<const std::byte*>(from) + i * piece, lesser(piece, bytes - i * piece));
  });
}

bool is_all_pinned(const void* first, std::size_t bytes) {
  return is_pinned(first) && is_pinned(static_cast<const std::byte*>(first) + bytes - 1);
}

}  // namespace

void BatchRunner::Transfer::reserve(std::size_t bytes, bool is_callers_pinned,
                                    StreamHandle stream) {
  device.reserve(bytes, stream);
  if (!is_callers_pinned) staged = borrow_pinned(bytes);
}

void BatchRunner::Channel::send(const ResidentSpace& space, const Batch& chunk, int threads) const {
  if (numbers.staged)
    copy_on_host(numbers.staged.get(), chunk.numbers, number_bytes(chunk), threads);
  copy_to_device(numbers.device.data(), numbers.staged ? numbers.staged.get() : chunk.numbers,
                 number_bytes(chunk), stream.get());
  scratch.queue(space, relocated(chunk, numbers.device.data(), results.device.data()),
                stream.get());
  copy_to_host(results.staged ? results.staged.get() : results_of(chunk), results.device.data(),
               result_bytes(chunk), stream.get());
}

void BatchRunner::Channel::receive(const Batch& chunk, int threads) const {
  synchronize(stream.get());
  if (results.staged)
    copy_on_host(results_of(chunk), results.staged.get(), result_bytes(chunk), threads);
}

template <class Reserve>
std::size_t BatchRunner::fit_chunk(const Batch& batch, const Reserve& reserve) {
  for (std::size_t queries =
           lesser(limits_.chunk_queries, most_chunk_bytes / batch.bytes_per_query());
       ;) {
    const Batch chunk = batch.part(0, queries);
    try {
      reserve(chunk);
      return chunk.count;
    } catch (const OutOfDeviceMemory&) {
      for (Channel& channel : channels_) channel = {std::move(channel.stream), {}, {}, {}};
      callers_scratch_ = {};
      if (chunk.count <= least_chunk) throw;
      queries = greater(chunk.count / 2, least_chunk);
    }
  }
}

void BatchRunner::run_chunks(const ResidentSpace& space, const Batch& batch, int threads) {
  const bool are_numbers_pinned = is_all_pinned(batch.numbers, number_bytes(batch));
  const bool are_results_pinned = is_all_pinned(results_of(batch), result_bytes(batch));
  const std::size_t size = fit_chunk(batch, [&](const Batch& chunk) {
    for (Channel& channel : std::span(channels_).first(chunk.count < batch.count ? 2 : 1)) {
      StreamHandle stream = channel.stream.get();
      channel.numbers.reserve(number_bytes(chunk), are_numbers_pinned, stream);
      channel.results.reserve(result_bytes(chunk), are_results_pinned, stream);
      channel.scratch.reserve(space, chunk.count, limits_, stream);
    }
  });
  const std::size_t chunks = (batch.count + size - 1) / size;
  for (std::size_t k = 0; k <= chunks; ++k) {
    if (k < chunks) channels_[k % 2].send(space, batch.part(k * size, size), threads);
    if (k > 0) channels_[(k - 1) % 2].receive(batch.part((k - 1) * size, size), threads);
  }
}

void BatchRunner::return_pinned_memory() {
  for (Channel& channel : channels_) {
    channel.numbers.staged.reset();
    channel.results.staged.reset();
  }
}

void BatchRunner::run_in_host_memory(const ResidentSpace& space, const Batch& batch,
                                     int threads) try {
  run_chunks(space, batch, threads);
  return_pinned_memory();
} catch (...) {
  // A copy in flight must not reach the caller's memory after the call has ended.
  for (const Channel& channel : channels_) synchronize_after_failure(channel.stream.get());
  return_pinned_memory();
  throw;
}

void BatchRunner::run_in_device_memory(const ResidentSpace& space, const Batch& batch,
                                       StreamHandle stream) {
  // An earlier batch may still be using the lists, on another stream.
  wait_for(callers_scratch_is_free_.get(), stream);
  const CallersWork work(stream, callers_scratch_is_free_.get());
  fit_chunk(batch, [&](const Batch& chunk) {
    callers_scratch_.reserve(space, chunk.count, limits_, stream);
  });
  callers_scratch_.queue(space, batch, stream);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
