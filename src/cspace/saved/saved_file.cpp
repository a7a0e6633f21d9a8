#include "cspace/saved/saved_file.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <fstream>

#include "util/binary_file.hpp"
#include "util/location.hpp"

namespace clearway::detail {
namespace {

constexpr std::string_view space_file_magic = "CLEARWAY";

struct FileHeader {
  std::array<char, 8> magic;
  SavedVersions versions;
  std::uint64_t size;  ///< The whole file has so many bytes.
};

std::uint64_t checksum_of(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

FileHeader checked_header(std::string_view bytes) {
  if (bytes.empty() || !space_file_magic.starts_with(bytes.substr(0, space_file_magic.size())))
    throw Error("is not a saved space");
  if (bytes.size() < sizeof(FileHeader) + 8) throw Error("is cut off within its header");
  const auto header = ByteReader(bytes).get<FileHeader>();
  if (header.versions.format < saved_translation || header.versions.format > saved_robot)
    throw Error("is a saved space of version " + std::to_string(header.versions.format) +
                ", and this release reads versions 1 to " + std::to_string(saved_robot));
  if (header.size != bytes.size())
    throw Error(std::string(bytes.size() < header.size ? "is cut off" : "is corrupt") +
                ": it has " + std::to_string(bytes.size()) + " bytes, not " +
                std::to_string(header.size));
  const std::size_t end = bytes.size() - 8;
  if (checksum_of(bytes.substr(0, end)) != ByteReader(bytes.substr(end)).get<std::uint64_t>())
    throw Error("is corrupt: its checksum is wrong");
  return header;
}

}  // namespace

void write_saved(const std::filesystem::path& file, SavedVersions versions,
                 const std::function<void(ByteWriter&)>& put_content) {
  FileHeader header{{}, versions, 0};
  space_file_magic.copy(header.magic.data(), header.magic.size());
  ByteWriter writer;
  writer.put(header);
  put_content(writer);
  header.size = writer.bytes().size() + 8;
  std::memcpy(writer.bytes().data(), &header, sizeof(header));
  writer.put(checksum_of(writer.bytes()));
  write_file(file, writer.bytes());
}

void read_saved(const std::filesystem::path& file, bool expects_robot,
                const std::function<void(SavedVersions, ByteReader&)>& get_content) {
  constexpr std::size_t gibibyte_limit = 64;
  const std::string bytes = read_bytes(file, gibibyte_limit);
  const FileHeader header = Location{file}.blame([&] { return checked_header(bytes); });
  if ((header.versions.format == saved_robot) != expects_robot)
    Location{file}.fail(expects_robot ? "holds no robot; load it as a ConfigurationSpace"
                                      : "holds a robot; load it as a RobotSpace");
  try {
    ByteReader reader(
        std::string_view(bytes).substr(sizeof(FileHeader), bytes.size() - sizeof(FileHeader) - 8));
    get_content(header.versions, reader);
  } catch (const Error& error) {
    Location{file}.fail(std::string("is corrupt: ") + error.what());
  }
}

bool holds_saved_robot(const std::filesystem::path& file) {
  FileHeader header{};
  std::ifstream(file, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof(header));
  return header.versions.format == saved_robot;
}

}  // namespace clearway::detail
