// The rows of timings.csv, which clearway_gpu_bench writes and the report reads.
#pragma once

#include <array>

namespace clearway::bench {

enum class Contender { one_core, all_cores, gpu, gpu_pinned, gpu_no_copies, gpu_graph };
inline constexpr std::array contender_names{"one_core",   "all_cores",     "gpu",
                                            "gpu_pinned", "gpu_no_copies", "gpu_graph"};

/// `size` counts a batch's queries, and is 1 for a build. `seconds` is the median of the runs.
inline constexpr const char* timing_header = "problem,job,contender,size,runs,seconds";

/// In place of a problem file, this asks for the timings of plane curves.
inline constexpr const char* plane_curves = "plane_curves";

}  // namespace clearway::bench
