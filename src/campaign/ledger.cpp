#include "campaign/ledger.hpp"

#include <nlohmann/json.hpp>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "util/binary_file.hpp"
#include "util/location.hpp"
#include "util/messages.hpp"

namespace clearway::campaign {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Run, trial, planner, status, time, build_time, length, duration,
                                   log_properties)

namespace {

constexpr const char* runs_extension = ".runs.json";

std::string fingerprint_of(const std::vector<std::filesystem::path>& inputs,
                           const Settings& settings) {
  std::string bytes;
  for (const std::filesystem::path& input : inputs) bytes += detail::read_bytes(input);
  return "problem " + std::to_string(XXH64(bytes.data(), bytes.size(), 0)) + ", seed " +
         std::to_string(settings.seed) + ", time limit " + detail::to_text(settings.time_limit) +
         ", jitter " + detail::to_text(settings.jitter) + " m and " +
         detail::to_text(settings.jitter_angle) + " rad" +
         (settings.random_pairs ? ", random pairs" : "");
}

}  // namespace

Ledger::Ledger(const std::filesystem::path& folder, const std::string& name,
               const std::string& shard, const std::vector<std::filesystem::path>& inputs,
               const Settings& settings)
    : folder_(folder),
      name_(name),
      stem_((folder / (shard.empty() ? name : name + "." + shard)).string()),
      fingerprint_(fingerprint_of(inputs, settings)) {
  if (std::filesystem::exists(stem_ + runs_extension)) own_ = read(stem_ + runs_extension);
  for (const Run& run : all_runs().runs) done_.emplace(run.trial, run.planner);
}

void Ledger::add(Run run) {
  done_.emplace(run.trial, run.planner);
  own_.push_back(std::move(run));
}

std::vector<Run> Ledger::read(const std::filesystem::path& file) const {
  const detail::Location location{file};
  try {
    const nlohmann::json content = nlohmann::json::parse(detail::read_bytes(file));
    const auto found = content.at("campaign").get<std::string>();
    if (found != fingerprint_) {
      location.fail("belongs to another campaign (" + found + ") than this one (" + fingerprint_ +
                    "); choose another folder");
    }
    return content.at("runs").get<std::vector<Run>>();
  } catch (const nlohmann::json::exception& error) {
    location.fail(std::string("is damaged: ") + error.what());
  }
}

ProblemRuns Ledger::all_runs() const {
  std::map<std::pair<std::size_t, std::string>, Run> distinct;
  for (const std::filesystem::directory_entry& entry :
       std::filesystem::directory_iterator(folder_)) {
    const std::string file = entry.path().filename().string();
    if (!file.starts_with(name_ + ".") || !file.ends_with(runs_extension)) continue;
    for (const Run& run : read(entry.path())) distinct[{run.trial, run.planner}] = run;
  }
  ProblemRuns all{name_, {}};
  for (auto& [key, run] : distinct) all.runs.push_back(std::move(run));
  return all;
}

void Ledger::save(const std::string& log) const {
  detail::write_file(stem_ + ".log", log);
  detail::write_file(stem_ + runs_extension,
                     nlohmann::json{{"campaign", fingerprint_}, {"runs", own_}}.dump() + "\n");
}

}  // namespace clearway::campaign
