// Values cross between the languages as copies. Plain structs are dataclasses on the Python side,
// so that their lists and arrays can be changed in place, and nothing there points into C++.
#pragma once

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <Eigen/Geometry>
#include <map>
#include <optional>
#include <variant>

#include "numbers.hpp"

namespace clearway::python {

using nb::detail::const_name;

/// `from` raises an error that names the place. `in` and `out` are the types in signatures.
template <class T>
struct Convert {
  static constexpr auto in = nb::detail::make_caster<T>::Name;
  static constexpr auto out = in;

  static T from(nb::handle source, const Where& where) {
    if constexpr (nb::detail::is_base_caster_v<nb::detail::make_caster<T>>) {
      if (!nb::isinstance<T>(source))
        where.fail_type(std::string("a ") + nb::type_name(nb::type<T>()).c_str(), source);
      return nb::cast<const T&>(source);
    } else if constexpr (std::is_same_v<T, bool>) {
      if (!PyBool_Check(source.ptr()) &&
          !std::string_view(Py_TYPE(source.ptr())->tp_name).starts_with("numpy.bool"))
        where.fail_type("True or False", source);
      return PyObject_IsTrue(source.ptr()) == 1;
    } else {
      T value{};
      if (nb::try_cast(source, value)) return value;
      where.fail_type(std::is_floating_point_v<T>                ? "a number"
                      : std::is_unsigned_v<T>                    ? "a whole number from 0 up"
                      : std::is_integral_v<T>                    ? "a whole number"
                      : std::is_same_v<T, std::string>           ? "a str"
                      : std::is_same_v<T, std::filesystem::path> ? "a str or a Path"
                                                                 : "a function",
                      source);
    }
  }
  static nb::object to(const T& value) { return nb::cast(value, nb::rv_policy::copy); }
};

template <class T>
T from_python(nb::handle source, const Where& where) {
  return Convert<T>::from(source, where);
}
template <class T>
nb::object to_python(const T& value) {
  return Convert<T>::to(value);
}

struct AsArray {
  static constexpr auto in = const_name("numpy.typing.ArrayLike");
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.float64]");
};

template <int Size>
struct Convert<Eigen::Matrix<double, Size, 1>> : AsArray {
  using Vector = Eigen::Matrix<double, Size, 1>;

  static Vector from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    if (numbers.rank() != 1 || (Size > 0 && static_cast<int>(numbers.size()) != Size))
      numbers.fail_shape(Size > 0 ? "(" + std::to_string(Size) + ",)" : "(n,)");
    return Eigen::Map<const Vector>(numbers.doubles(), static_cast<Eigen::Index>(numbers.size()));
  }
  static nb::object to(const Vector& value) {
    return array_of(value.data(), {static_cast<std::size_t>(value.size())});
  }
};

template <>
struct Convert<Eigen::MatrixXd> : AsArray {
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  static Eigen::MatrixXd from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    if (numbers.rank() != 2) numbers.fail_shape("(n, m)");
    return Eigen::Map<const Rows>(numbers.doubles(), static_cast<Eigen::Index>(numbers.extent(0)),
                                  static_cast<Eigen::Index>(numbers.extent(1)));
  }
  static nb::object to(const Rows& value) {
    return array_of(value.data(), {static_cast<std::size_t>(value.rows()),
                                   static_cast<std::size_t>(value.cols())});
  }
};

/// As x, y, z and w.
template <int Options>
struct Convert<Eigen::Quaternion<double, Options>> : AsArray {
  static Eigen::Quaternion<double, Options> from(nb::handle source, const Where& where) {
    return Eigen::Quaternion<double, Options>(from_python<Eigen::Vector4d>(source, where).data());
  }
  static nb::object to(const Eigen::Quaternion<double, Options>& value) {
    return array_of(value.coeffs().data(), {4});
  }
};

template <int Size>
requires(Size > 0) struct Convert<std::vector<Eigen::Matrix<double, Size, 1>>> : AsArray {
  using Rows = std::vector<Eigen::Matrix<double, Size, 1>>;

  static Rows from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    Rows rows(numbers.rows_of(Size));
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::copy_n(numbers.doubles() + Size * i, Size, rows[i].data());
    return rows;
  }
  static nb::object to(const Rows& rows) {
    return array_of(reinterpret_cast<const double*>(rows.data()), {rows.size(), Size});
  }
};

template <>
struct Convert<std::vector<std::array<std::uint32_t, 3>>> : AsArray {
  using Triangles = std::vector<std::array<std::uint32_t, 3>>;

  static Triangles from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    Triangles triangles(numbers.rows_of(3));
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const double corner = numbers.doubles()[i];
      if (!(corner >= 0 && corner < 0x1p32) || corner != std::floor(corner))
        throw nb::value_error((where.text() + " must be whole numbers from 0 up").c_str());
      triangles[i / 3][i % 3] = static_cast<std::uint32_t>(corner);
    }
    return triangles;
  }
  static nb::object to(const Triangles& rows) {
    return array_of(reinterpret_cast<const std::uint32_t*>(rows.data()), {rows.size(), 3});
  }
};

template <class T>
struct Convert<std::vector<T>> {
  static constexpr auto in =
      const_name("collections.abc.Iterable[") + Convert<T>::in + const_name("]");
  static constexpr auto out = const_name("list[") + Convert<T>::out + const_name("]");

  static std::vector<T> from(nb::handle source, const Where& where) {
    if (nb::isinstance<nb::str>(source) || !nb::isinstance<nb::iterable>(source))
      where.fail_type("a list", source);
    std::vector<T> items;
    for (const nb::handle item : source)
      items.push_back(from_python<T>(item, {nullptr, &where, items.size()}));
    return items;
  }
  static nb::object to(std::span<const T> items) {
    nb::list list;
    for (const T& item : items) list.append(to_python(item));
    return list;
  }
};

template <class T, std::size_t Size>
struct Convert<std::array<T, Size>> : Convert<std::vector<T>> {
  static std::array<T, Size> from(nb::handle source, const Where& where) {
    const auto items = from_python<std::vector<T>>(source, where);
    if (items.size() != Size)
      throw nb::value_error(
          (where.text() + " must have " + std::to_string(Size) + " items").c_str());
    std::array<T, Size> result;
    std::ranges::copy(items, result.begin());
    return result;
  }
  static nb::object to(const std::array<T, Size>& items) {
    return to_python(std::vector<T>(items.begin(), items.end()));
  }
};

template <class T>
struct Convert<std::optional<T>> {
  static constexpr auto in = Convert<T>::in + const_name(" | None");
  static constexpr auto out = Convert<T>::out + const_name(" | None");

  static std::optional<T> from(nb::handle source, const Where& where) {
    return source.is_none() ? std::nullopt : std::optional(from_python<T>(source, where));
  }
  static nb::object to(const std::optional<T>& value) {
    return value ? to_python(*value) : nb::none();
  }
};

template <class T>
struct Convert<std::map<std::string, T>> {
  static constexpr auto in =
      const_name("collections.abc.Mapping[str, ") + Convert<T>::in + const_name("]");
  static constexpr auto out = in;

  static std::map<std::string, T> from(nb::handle source, const Where& where) {
    if (!nb::hasattr(source, "keys")) where.fail_type("a dict", source);
    std::map<std::string, T> entries;
    for (const nb::handle key : source) {
      const auto name = from_python<std::string>(key, {"key", &where});
      entries.emplace(name, from_python<T>(source[key], {name.c_str(), &where}));
    }
    return entries;
  }
  static nb::object to(const std::map<std::string, T>& entries) {
    nb::dict result;
    for (const auto& [name, value] : entries) result[to_python(name)] = to_python(value);
    return result;
  }
};

/// An enumerator is its name, as a str. `Names::all` has them in their order.
template <class Enum, class Names>
struct AsName {
  static constexpr auto in = const_name("str");
  static constexpr auto out = in;

  static Enum from(nb::handle source, const Where& where) {
    const auto name = from_python<std::string>(source, where);
    std::string known;
    for (std::size_t i = 0; i < Names::all.size(); ++i) {
      if (name == Names::all[i]) return static_cast<Enum>(i);
      known.append(i > 0 ? ", '" : "'").append(Names::all[i]).append("'");
    }
    throw nb::value_error(
        (where.text() + " must be one of " + known + ", not '" + name + "'").c_str());
  }
  static nb::object to(Enum value) { return nb::str(Names::all[static_cast<std::size_t>(value)]); }
};

inline nb::object package_attribute(const char* name) {
  return nb::module_::import_("clearway").attr(name);
}

/// A struct is the dataclass `clearway.<Fields::name>`. `Fields::each(value, visit)` names its
/// fields.
template <class T, class Fields>
struct AsRecord {
  static bool is_one(nb::handle source) {
    return nb::isinstance(source, package_attribute(Fields::name));
  }

  static T from(nb::handle source, const Where& where) {
    if (!is_one(source)) where.fail_type(std::string("a clearway.") + Fields::name, source);
    T value{};
    Fields::each(value, [&]<class Field>(const char* name, Field& field) {
      field = from_python<Field>(nb::getattr(source, name), {name, &where});
    });
    return value;
  }
  static nb::object to(const T& value) {
    const nb::dict fields;
    Fields::each(value,
                 [&](const char* name, const auto& field) { fields[name] = to_python(field); });
    return package_attribute(Fields::name)(**fields);
  }
};

#define CLEARWAY_FIELD(field) visit(#field, value.field)
#define CLEARWAY_RECORD(Type, ...)                            \
  struct Type##Fields {                                       \
    static constexpr const char* name = #Type;                \
    template <class Value, class Visit>                       \
    static void each(Value& value, const Visit& visit) {      \
      __VA_ARGS__;                                            \
    }                                                         \
  };                                                          \
  template <>                                                 \
  struct Convert<Type> : AsRecord<Type, Type##Fields> {       \
    static constexpr auto in = const_name("clearway." #Type); \
    static constexpr auto out = in;                           \
  }

/// Each alternative is a record.
template <class... Records>
struct Convert<std::variant<Records...>> {
  static constexpr auto in = nb::detail::union_name(Convert<Records>::in...);
  static constexpr auto out = nb::detail::union_name(Convert<Records>::out...);

  static std::variant<Records...> from(nb::handle source, const Where& where) {
    std::variant<Records...> value;
    if (!((Convert<Records>::is_one(source) &&
           (value = from_python<Records>(source, where), true)) ||
          ...))
      where.fail_type("one of Clearway's shapes", source);
    return value;
  }
  static nb::object to(const std::variant<Records...>& value) {
    return std::visit([](const auto& own) { return to_python(own); }, value);
  }
};

/// An argument that is still a Python object, and a result that is already one. They give a
/// signature its types.
template <class T>
struct In {
  nb::handle source;

  T get(const char* name) const { return from_python<T>(source, {name}); }
};

template <class T>
struct Out {
  nb::object object;

  Out() = default;
  Out(const T& value) : object(to_python(value)) {}
  explicit Out(nb::object made, std::in_place_t /*tag*/) : object(std::move(made)) {}
};

}  // namespace clearway::python

namespace nanobind::detail {

template <class T>
struct type_caster<clearway::python::In<T>> {
  NB_TYPE_CASTER(clearway::python::In<T>, clearway::python::Convert<T>::in)

  bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    value.source = source;
    return true;
  }
};

template <class T>
struct type_caster<clearway::python::Out<T>> {
  NB_TYPE_CASTER(clearway::python::Out<T>, clearway::python::Convert<T>::out)

  static handle from_cpp(const Value& result, rv_policy /*policy*/,
                         cleanup_list* /*cleanup*/) noexcept {
    return result.object.inc_ref();
  }
};

}  // namespace nanobind::detail
