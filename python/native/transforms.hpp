#pragma once

#include "numbers.hpp"

namespace clearway::python {

/// Raises ValueError if the last two axes of doubles hold a rigid transform, whose rows would pass
/// for poses with an angle. `are_curves` says that each matrix is one query, and not several.
void refuse_transforms(const Numbers& numbers, const Where& where, bool are_curves);

}  // namespace clearway::python
