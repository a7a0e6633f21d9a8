#pragma once

#include <cstring>

#include "arena.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// A view of an array of any type, which can be made to point to a copy of it.
class AnyArray {
 public:
  template <class T>
  explicit AnyArray(View<T>& array)
      : bytes_(std::as_bytes(array)), point_to_([&array](const std::byte* copy) {
          array = {array.empty() ? nullptr : reinterpret_cast<const T*>(copy), array.size()};
        }) {}

  /// Where it pointed at first.
  View<std::byte> bytes() const { return bytes_; }
  void point_to(const std::byte* copy) const { point_to_(copy); }

 private:
  View<std::byte> bytes_;
  std::function<void(const std::byte*)> point_to_;
};

using ArrayList = Vector<AnyArray>;

/// Arrays that lie one after another in one allocation on the device, and in a copy on the host.
/// Neither changes, since a space may be in use. New ones are ready after their arena's `wait`.
class PackedArrays {
 public:
  /// Uploads arrays from the host, which then point to the device. It sends only the ranges in
  /// which they differ from these, and if there are none it returns these.
  PackedArrays updated(const ArrayList& arrays, Arena& arena) const;
  /// Packs arrays that are on the device, and copies them to the host.
  static PackedArrays downloaded(const ArrayList& arrays, Arena& arena);

  template <class T>
  Vector<T> copy_of(std::size_t number) const {
    Vector<T> array(places_[number].bytes / sizeof(T));
    if (!array.empty())
      std::memcpy(array.data(), padded_array(number).data(), places_[number].bytes);
    return array;
  }

  /// Where the array of this number is on the device, or null unless it has these bytes.
  const std::byte* find(std::size_t number, View<std::byte> bytes) const;

  std::shared_ptr<const void> device_memory() const { return device_; }

 private:
  struct Place {
    std::size_t first;
    std::size_t bytes;
  };

  /// Allocates room for the arrays.
  static PackedArrays laid_out(const ArrayList& arrays, Arena& arena);
  /// The bytes include the array's padding. It is empty if there is no such array.
  View<std::byte> padded_array(std::size_t number) const;
  void fill_device(const PackedArrays& former, Arena& arena) const;

  Vector<Place> places_;
  std::shared_ptr<Vector<std::byte>> host_;
  std::shared_ptr<const DeviceArray<std::byte>> device_;
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
