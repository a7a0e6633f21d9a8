#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace clearway::detail {

/// The file that `naming_file` means by a path, or by a file://, package:// or model://
/// address.
std::filesystem::path resolve_address(const std::string& address,
                                      const std::filesystem::path& naming_file,
                                      const std::map<std::string, std::filesystem::path>& packages);

/// The folder that `package://NAME/` leads to.
std::filesystem::path package_folder(const std::string& name,
                                     const std::filesystem::path& naming_file,
                                     const std::map<std::string, std::filesystem::path>& packages);

}  // namespace clearway::detail
