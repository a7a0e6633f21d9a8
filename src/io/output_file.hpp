#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace clearway::detail {

/// Replaces the file whole or not at all.
void write_file(const std::filesystem::path& file, std::string_view content);

/// Quoted where CSV needs it, and kept from being a formula in a spreadsheet.
std::string csv_text(std::string_view text);

}  // namespace clearway::detail
