// Files that CMake compiles in.
#pragma once

#include <string_view>

namespace clearway::viewer {

extern const std::string_view page_html;
extern const std::string_view page_js;
extern const std::string_view joint_plots_js;
extern const std::string_view three_js;
extern const std::string_view orbit_controls_js;

}  // namespace clearway::viewer
