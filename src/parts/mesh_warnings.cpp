#include "parts/mesh_warnings.hpp"

#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

std::string warning_of(const Leaks& leaks, bool is_filled) {
  std::string text;
  const auto add = [&](const std::string& sentence) {
    text += (text.empty() ? "" : ". ") + sentence;
  };
  if (leaks.is_coarse)
    add("its cracks are so many that its inside was found only roughly, and some space beside its "
        "faces is blocked too");
  if (leaks.has_given_up && (leaks.open_shells > 0 || is_filled))
    add("its faces are so tangled that the search for insides gave up, and space that they enclose "
        "may be free");
  if (leaks.open_shells == 0) return text;
  add((leaks.open_shells == 1 ? "1 shell is open, and counts as a surface with no inside"
                              : std::to_string(leaks.open_shells) +
                                    " shells are open, and count as surfaces with no inside") +
      "; the largest opening is " + to_text(std::round(leaks.width * 1e4) / 1e4) +
      " m across, at " + position_text(leaks.centre) + " in the mesh's frame");
  add(is_filled ? "It encloses nothing even with 'solid: true'; 'hull: true' takes the convex hull"
                : "'solid: true' closes it, and 'solid: false' makes the whole mesh a surface");
  return text;
}

}  // namespace clearway::detail
