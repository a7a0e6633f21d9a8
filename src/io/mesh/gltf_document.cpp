// Follows the glTF 2.0 specification's "Binary Data Storage" and "GLB File Format Specification".
#include "io/mesh/gltf_document.hpp"

#include "io/text/input_limits.hpp"

namespace clearway::detail {
namespace {

std::size_t count_at(const GltfJson& object, const char* key) {
  return object.contains(key) ? count_from(object.at(key)) : 0;
}

std::string from_base64(std::string_view text) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned bits = 0;
  unsigned held = 0;
  for (const char c : text.substr(0, text.find('='))) {
    const std::size_t digit = digits.find(c);
    if (digit == std::string_view::npos) throw Error("a buffer's data is not base 64");
    bits = bits << 6 | static_cast<unsigned>(digit);
    held += 6;
    if (held < 8) continue;
    held -= 8;
    bytes += static_cast<char>(bits >> held & 0xFF);
  }
  return bytes;
}

ScalarType component_type(const GltfJson& code) {
  const std::map<std::size_t, ScalarType> types{{5120, {'I', 1}}, {5121, {'U', 1}},
                                                {5122, {'I', 2}}, {5123, {'U', 2}},
                                                {5125, {'U', 4}}, {5126, {'F', 4}}};
  const auto found = types.find(count_from(code));
  if (found == types.end()) throw Error("the componentType " + code.dump() + " is not supported");
  return found->second;
}

GltfJson parse_gltf_json(std::string_view text) {
  return GltfJson::parse(text, [](int depth, GltfJson::parse_event_t, GltfJson&) {
    if (depth > static_cast<int>(nesting_limit))
      throw Error("lists and maps are nested more than " + std::to_string(nesting_limit) + " deep");
    return true;
  });
}

}  // namespace

const GltfJson& list_at(const GltfJson& object, const char* key) {
  static const GltfJson none = GltfJson::array();
  if (!object.is_object()) throw Error("expected an object that may have " + in_quotes(key));
  const GltfJson& list = object.contains(key) ? object.at(key) : none;
  if (!list.is_array()) throw Error(in_quotes(key) + " must be a list");
  return list;
}

std::size_t count_from(const GltfJson& value) {
  const double number = value.is_number() ? value.get<double>() : -1;
  if (!(number >= 0 && number <= 4e9) || number != std::floor(number))
    throw Error("expected a whole number that is not negative, not " + value.dump().substr(0, 40));
  return static_cast<std::size_t>(number);
}

GltfDocument::GltfDocument(std::filesystem::path file, const std::string& content, bool is_binary)
    : file_(std::move(file)), file_size_(content.size()) {
  root_ = parse_gltf_json(is_binary ? unpack_glb(content) : content);
  const GltfJson& version = root_.at("asset").at("version");
  if (!version.get<std::string>().starts_with("2")) throw Error("only glTF 2 is supported");
}

std::string GltfDocument::unpack_glb(std::string_view bytes) {
  const auto word = [&](std::size_t at) {
    if (at + 4 > bytes.size()) throw Error(table_is_cut_off);
    return static_cast<std::size_t>(ScalarType{'U', 4}.read(bytes.substr(at), false));
  };
  const auto chunk = [&](std::size_t at) {
    if (at + 8 + word(at) > bytes.size()) throw Error(table_is_cut_off);
    return std::string(bytes.substr(at + 8, word(at)));
  };
  if (!bytes.starts_with("glTF")) throw Error("not a binary glTF file");
  if (word(4) != 2) throw Error("only glTF 2 is supported");
  if (word(8) > bytes.size()) throw Error(table_is_cut_off);
  std::string json = chunk(12);
  // Some writers do not pad the chunk to four bytes, and some leave its padding out of its length.
  for (const std::size_t next : {20 + json.size(), 20 + (json.size() + 3) / 4 * 4}) {
    if (!binary_chunk_ && next + 8 <= bytes.size() && bytes.substr(next + 4, 3) == "BIN")
      binary_chunk_ = chunk(next);
  }
  return json;
}

const GltfJson& GltfDocument::item(const char* list, const GltfJson& index) const {
  const GltfJson& items = list_at(root_, list);
  if (count_from(index) >= items.size())
    throw Error(in_quotes(list) + " has no entry " + index.dump());
  return items[count_from(index)];
}

const std::string& GltfDocument::buffer(const GltfJson& index) {
  const GltfJson& entry = item("buffers", index);
  const auto [place, is_new] = buffers_.try_emplace(count_from(index));
  std::string& bytes = place->second;
  if (!is_new) return bytes;
  const std::string uri = entry.value("uri", "");
  if (uri.empty()) {
    if (!binary_chunk_ || count_from(index) != 0)
      throw Error("buffer " + index.dump() + " has no data");
    bytes = std::move(*binary_chunk_);
  } else if (uri.starts_with("data:")) {
    const std::size_t start = uri.find(";base64,");
    if (start == std::string::npos) throw Error("a buffer's data is not base 64");
    bytes = from_base64(std::string_view(uri).substr(start + 8));
  } else {
    if (uri.find("://") != std::string::npos)
      throw Error("the buffer " + in_quotes(uri) + " is not a file beside this one");
    std::error_code ignored;
    const std::filesystem::path decoded = file_.parent_path() / percent_decoded(uri);
    bytes = read_bytes(exists(decoded, ignored) ? decoded : file_.parent_path() / uri);
  }
  if (bytes.size() < count_at(entry, "byteLength"))
    throw Error("buffer " + index.dump() + " is cut off: it holds less than its byteLength");
  return bytes;
}

std::string_view GltfDocument::view_bytes(const GltfJson& view_index) {
  const GltfJson& view = item("bufferViews", view_index);
  const std::string_view bytes = buffer(view.at("buffer"));
  const std::size_t offset = count_at(view, "byteOffset");
  const std::size_t length = count_from(view.at("byteLength"));
  if (offset + length > bytes.size())
    throw Error("buffer view " + view_index.dump() + " counts more bytes than its buffer holds");
  return bytes.substr(offset, length);
}

std::vector<double> GltfDocument::read_items(const GltfJson& source, ScalarType type,
                                             std::size_t width, std::size_t count) {
  const std::string_view bytes = view_bytes(source.at("bufferView"));
  const std::size_t offset = count_at(source, "byteOffset");
  const std::size_t size = width * type.size;
  const std::size_t given = count_at(item("bufferViews", source.at("bufferView")), "byteStride");
  if (given != 0 && given < size) throw Error("a byteStride is shorter than the items in its view");
  const std::size_t stride = std::max(given, size);
  if (count > 0 && offset + (count - 1) * stride + size > bytes.size())
    throw Error("an accessor counts " + std::to_string(count) +
                " items, which the file does not hold");
  std::vector<double> values(count * width);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = type.read(bytes.substr(offset + i / width * stride + i % width * type.size), false);
  return values;
}

void GltfDocument::apply_sparse(const GltfJson& sparse, ScalarType type, std::size_t width,
                                std::vector<double>& values) {
  const std::size_t count = count_from(sparse.at("count"));
  const GltfJson& indices = sparse.at("indices");
  const std::vector<double> places =
      read_items(indices, component_type(indices.at("componentType")), 1, count);
  const std::vector<double> changed = read_items(sparse.at("values"), type, width, count);
  for (std::size_t i = 0; i < changed.size(); ++i) {
    const std::size_t place = count_from(places[i / width]) * width + i % width;
    if (place >= values.size()) throw Error("a sparse accessor changes an item past its count");
    values[place] = changed[i];
  }
}

std::vector<double> GltfDocument::values(const GltfJson& accessor_index, const std::string& type) {
  const GltfJson& accessor = item("accessors", accessor_index);
  if (accessor.at("type") != type)
    throw Error("accessor " + accessor_index.dump() + " must be of the type " + type);
  const std::size_t width = type == "SCALAR" ? 1 : type == "MAT4" ? 16 : type.back() - '0';
  const ScalarType component = component_type(accessor.at("componentType"));
  const std::size_t count = count_from(accessor.at("count"));
  std::vector<double> numbers;
  if (accessor.contains("bufferView")) {
    numbers = read_items(accessor, component, width, count);
  } else if (count > std::max<std::size_t>(file_size_, 1'000'000)) {
    throw Error("an accessor counts " + std::to_string(count) +
                " items, which the file does not hold");
  } else {
    numbers.resize(count * width);  // Without a view, all is 0 that is not listed as sparse.
  }
  if (accessor.contains("sparse")) apply_sparse(accessor.at("sparse"), component, width, numbers);
  if (accessor.value("normalized", false) && component.kind != 'F') {
    const int bits = static_cast<int>(8 * component.size) - (component.kind == 'I' ? 1 : 0);
    for (double& number : numbers) number = std::max(number / (std::ldexp(1, bits) - 1), -1.0);
  }
  return numbers;
}

}  // namespace clearway::detail
