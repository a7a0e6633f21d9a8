// The program's commands. Each returns its exit code, and throws on bad input.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "campaign/campaign.hpp"
#include "clearway/clearway.hpp"
#include "cli/warning_log.hpp"

namespace clearway::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_no = 1;
inline constexpr int exit_bad_input = 2;

inline constexpr const char* saved_space_extension = ".cws";

struct CommonOptions {
  bool json = false;
  LoadOptions load;
  SpaceOptions space;
  std::shared_ptr<WarningLog> warnings = std::make_shared<WarningLog>();
};

struct PlanArguments {
  std::filesystem::path problem;
  PlanOptions options;
  std::vector<std::filesystem::path> outputs;
  double rate = 1000;  ///< In Hz.
};

struct BenchArguments {
  std::vector<std::filesystem::path> problems;
  std::vector<std::string> planners;  ///< Empty takes the default ones.
  std::optional<std::size_t> runs;
  std::filesystem::path robot;  ///< The folders of requests are for this robot.
  std::filesystem::path srdf;
  std::string shard = "1/1";
  campaign::Settings settings;
  std::filesystem::path folder;
};

struct MinkowskiArguments {
  std::string operation;
  std::filesystem::path a;
  std::string b;  ///< A file, or for an offset the distance.
  std::optional<double> tolerance;
  std::vector<std::filesystem::path> outputs;
};

struct FreeSpaceArguments {
  std::filesystem::path problem;
  std::optional<double> tolerance;
  std::vector<std::filesystem::path> outputs;
};

/// The arguments of the commands that read a stream of YAML documents.
struct ToolArguments {
  std::filesystem::path file;
  std::vector<std::filesystem::path> outputs;
  bool complete = false;
};

struct SeamArguments : ToolArguments {
  std::filesystem::path problem;  ///< To check each branch against, or empty.
  std::array<double, 3> tool_offset{};
};

int run_seam(const SeamArguments& arguments, const CommonOptions& common);
int run_intersect(const ToolArguments& arguments, const CommonOptions& common);
int run_bite(const ToolArguments& arguments, const CommonOptions& common);
int run_support(const ToolArguments& arguments, const CommonOptions& common);

/// Shows progress on long runs.
SolidOptions solid_options(const CommonOptions& common);

int run_minkowski(const MinkowskiArguments& arguments, const CommonOptions& common);
int run_free_space(const FreeSpaceArguments& arguments, const CommonOptions& common);
int run_plan(const PlanArguments& arguments, const CommonOptions& common);
int run_bench(const BenchArguments& arguments, const CommonOptions& common);
int run_check(const std::filesystem::path& problem, const std::filesystem::path& queries,
              const CommonOptions& common);
int run_build(const std::filesystem::path& problem, const std::filesystem::path& output,
              const CommonOptions& common);
int run_info(const CommonOptions& common);

}  // namespace clearway::cli
