#include "arena.cuh"

#include <cstring>

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

/// An upload that does not fit this pinned memory is large, and is left to the driver's own
/// staging.
constexpr std::size_t staging_bytes = std::size_t{8} << 20;
/// Uploads leave this much of it to the numbers that come back.
constexpr std::size_t bytes_for_numbers = 64 * padded(sizeof(Index));

}  // namespace

Arena::~Arena() {
  if (is_busy_) synchronize_after_failure(stream_);
}

std::byte* Arena::take_bytes(std::size_t bytes) {
  if (bytes == 0) return nullptr;
  if (blocks_.empty() || used_of_block_ + padded(bytes) > blocks_.back().size()) {
    const std::size_t size = padded(bytes) + next_block_bytes_;
    blocks_.emplace_back(size, stream_);
    used_of_block_ = 0;
    next_block_bytes_ = blocks_.size() == 1 ? size : next_block_bytes_ + size;
  }
  std::byte* first = blocks_.back().data() + used_of_block_;
  used_of_block_ += padded(bytes);
  mark_as_padding(first + bytes, padded(bytes) - bytes);
  return first;
}

std::byte* Arena::take_staging(std::size_t bytes, std::size_t spare) {
  if (used_of_staging_ + bytes + spare > staging_bytes) return nullptr;
  if (!staging_) staging_ = borrow_pinned(staging_bytes);
  return staging_.get() + std::exchange(used_of_staging_, used_of_staging_ + bytes);
}

const std::byte* Arena::upload_bytes(View<std::byte> host) {
  if (host.empty()) return nullptr;
  std::byte* device = take_bytes(host.size());
  std::byte* staged = take_staging(padded(host.size()), bytes_for_numbers);
  if (staged == nullptr) {
    copy_to_device(device, host.data(), host.size(), stream());
    return device;
  }
  std::memcpy(staged, host.data(), host.size());
  // Two allocations may be neighbours too, but no copy can span them.
  if (run_.bytes == 0 || device != run_.device + run_.bytes || device == blocks_.back().data() ||
      staged != run_.staged + run_.bytes) {
    queue_uploads();
    run_ = {device, staged, 0};
  }
  run_.bytes += padded(host.size());
  return device;
}

void Arena::upload_to(std::byte* device, View<std::byte> host) {
  std::byte* staged = take_staging(padded(host.size()), bytes_for_numbers);
  if (staged != nullptr) std::memcpy(staged, host.data(), host.size());
  copy_to_device(device, staged != nullptr ? staged : host.data(), host.size(), stream());
}

const Index* Arena::download_number(const Index* device) {
  std::byte* staged = take_staging(padded(sizeof(Index)), 0);
  CLEARWAY_ASSERT(staged != nullptr);
  copy_to_host(staged, device, sizeof(Index), stream());
  return reinterpret_cast<const Index*>(staged);
}

void Arena::queue_uploads() {
  const Run run = std::exchange(run_, {});
  if (run.bytes == 0) return;
  is_busy_ = true;
  copy_to_device(run.device, run.staged, run.bytes, stream_);
}

StreamHandle Arena::stream() {
  queue_uploads();
  is_busy_ = true;
  return stream_;
}

void Arena::wait() {
  if (!is_busy_ && run_.bytes == 0) return;
  synchronize(stream());
  is_busy_ = false;
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
