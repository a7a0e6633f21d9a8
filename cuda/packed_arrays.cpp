#include "packed_arrays.cuh"

#include <algorithm>

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

/// A copy costs some microseconds however small it is, in which about this much crosses the bus.
/// Changes that lie closer than this share one.
constexpr std::size_t most_gap = 16 << 10;

/// Offsets in two allocations.
struct PlannedCopy {
  std::size_t to;
  std::size_t from;
  std::size_t bytes;
};

/// The last copy is extended over a gap of up to so many bytes.
void add_or_extend(Vector<PlannedCopy>& copies, const PlannedCopy& next, std::size_t gap) {
  if (!copies.empty() && next.to <= copies.back().to + copies.back().bytes + gap &&
      next.to - copies.back().to == next.from - copies.back().from) {
    copies.back().bytes = next.to + next.bytes - copies.back().to;
  } else {
    copies.push_back(next);
  }
}

}  // namespace

PackedArrays PackedArrays::laid_out(const ArrayList& arrays, Arena& arena) {
  PackedArrays packed;
  std::size_t end = 0;
  for (const AnyArray& array : arrays) {
    packed.places_.push_back({end, array.bytes().size()});
    end += padded(array.bytes().size());
  }
  packed.host_ = std::make_shared<Vector<std::byte>>(end);
  packed.device_ = std::make_shared<const DeviceArray<std::byte>>(end, arena.stream());
  arena.keep(packed.host_);
  arena.keep(packed.device_);
  for (const auto& [first, bytes] : packed.places_)
    mark_as_padding(packed.device_->data() + first + bytes, padded(bytes) - bytes);
  return packed;
}

View<std::byte> PackedArrays::padded_array(std::size_t number) const {
  if (number >= places_.size()) return {};
  return View<std::byte>(*host_).subspan(places_[number].first, padded(places_[number].bytes));
}

const std::byte* PackedArrays::find(std::size_t number, View<std::byte> bytes) const {
  const bool is_same = !bytes.empty() && number < places_.size() &&
                       places_[number].bytes == bytes.size() &&
                       std::memcmp(padded_array(number).data(), bytes.data(), bytes.size()) == 0;
  return is_same ? device_->data() + places_[number].first : nullptr;
}

void PackedArrays::fill_device(const PackedArrays& former, Arena& arena) const {
  Vector<PlannedCopy> kept;
  Vector<PlannedCopy> changed;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const View<std::byte> own = padded_array(i);
    const View<std::byte> old = former.padded_array(i);
    bool keeps_any = false;
    for (std::size_t first = 0; first < own.size(); first += array_alignment) {
      if (first < old.size() && std::memcmp(&own[first], &old[first], array_alignment) == 0) {
        keeps_any = true;
      } else {
        const std::size_t place = places_[i].first + first;
        add_or_extend(changed, {place, place, array_alignment}, most_gap);
      }
    }
    if (keeps_any) {
      add_or_extend(kept,
                    {places_[i].first, former.places_[i].first, lesser(own.size(), old.size())}, 0);
    }
  }
  for (const auto& [to, from, bytes] : kept)
    copy_on_device(device_->data() + to, former.device_->data() + from, bytes, arena.stream());
  for (const auto& [to, from, bytes] : changed)
    arena.upload_to(device_->data() + to, {host_->data() + from, bytes});
}

PackedArrays PackedArrays::updated(const ArrayList& arrays, Arena& arena) const {
  bool is_same = device_ && arrays.size() == places_.size();
  for (std::size_t i = 0; is_same && i < arrays.size(); ++i)
    is_same = arrays[i].bytes().empty() || find(i, arrays[i].bytes()) != nullptr;
  PackedArrays next = is_same ? *this : laid_out(arrays, arena);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const std::size_t first = next.places_[i].first;
    if (!is_same) std::ranges::copy(arrays[i].bytes(), next.host_->data() + first);
    arrays[i].point_to(next.device_->data() + first);
  }
  if (!is_same) next.fill_device(*this, arena);
  return next;
}

PackedArrays PackedArrays::downloaded(const ArrayList& arrays, Arena& arena) {
  PackedArrays packed = laid_out(arrays, arena);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const auto [first, bytes] = packed.places_[i];
    if (bytes > 0)
      copy_on_device(packed.device_->data() + first, arrays[i].bytes().data(), bytes,
                     arena.stream());
  }
  arena.download(packed.host_->data(), packed.device_->view());
  return packed;
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
