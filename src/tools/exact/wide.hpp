// Integers of a fixed number of 64-bit limbs. The grid's bounds tell how many each product needs,
// so nothing is checked or allocated.
#pragma once

#include <array>
#include <cstdint>

namespace clearway::detail {

__extension__ using Int128 = __int128;
__extension__ using UnsignedInt128 = unsigned __int128;

template <class T>
int sign_of(T value) {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

/// In two's complement, lowest limb first.
template <int Limbs>
class Wide {
 public:
  Wide() = default;
  explicit Wide(Int128 value) {
    limbs_.fill(value < 0 ? ~std::uint64_t{0} : 0);
    limbs_[0] = static_cast<std::uint64_t>(value);
    limbs_[1] = static_cast<std::uint64_t>(value >> 64);
  }
  template <int Fewer>
  explicit Wide(const Wide<Fewer>& narrow) {
    static_assert(Fewer <= Limbs);
    for (int i = 0; i < Limbs; ++i)
      limbs_[i] = i < Fewer ? narrow.limbs_[i] : narrow.is_negative() ? ~std::uint64_t{0} : 0;
  }

  Wide operator+(const Wide& other) const { return plus(other, 0); }
  Wide operator-(const Wide& other) const { return plus(other, ~std::uint64_t{0}); }

  Wide operator*(const Wide& other) const {
    Wide product;
    for (int i = 0; i < Limbs; ++i) {
      UnsignedInt128 carry = 0;
      for (int j = 0; i + j < Limbs; ++j) {
        carry += UnsignedInt128{limbs_[i]} * other.limbs_[j] + product.limbs_[i + j];
        product.limbs_[i + j] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
    }
    return product;
  }

  int sign() const { return is_negative() ? -1 : limbs_ != decltype(limbs_){} ? 1 : 0; }

  /// The result is within 2 ulp.
  double to_double() const {
    const Wide magnitude = is_negative() ? Wide() - *this : *this;
    double value = 0;
    for (int i = Limbs - 1; i >= 0; --i)
      value = value * 0x1p64 + static_cast<double>(magnitude.limbs_[i]);
    return is_negative() ? -value : value;
  }

 private:
  template <int>
  friend class Wide;

  bool is_negative() const { return limbs_[Limbs - 1] >> 63 != 0; }

  /// With all bits of `flip` set, it subtracts.
  Wide plus(const Wide& other, std::uint64_t flip) const {
    Wide sum;
    UnsignedInt128 carry = flip & 1;
    for (int i = 0; i < Limbs; ++i) {
      carry += UnsignedInt128{limbs_[i]} + (other.limbs_[i] ^ flip);
      sum.limbs_[i] = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
    return sum;
  }

  std::array<std::uint64_t, Limbs> limbs_{};
};

}  // namespace clearway::detail
