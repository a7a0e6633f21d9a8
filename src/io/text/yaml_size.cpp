#include "io/text/yaml_size.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <sstream>

#include "io/text/input_limits.hpp"
#include "util/location.hpp"

namespace clearway::detail {
namespace {

class ValueCounter final : public YAML::EventHandler {
 public:
  explicit ValueCounter(const std::filesystem::path& file) : location_{file} {}

  void OnDocumentStart(const YAML::Mark& mark) override {
    // yaml-cpp finds empty documents without end at a stray comma.
    if (mark.pos == document_start_) at(mark).fail("not valid YAML: no value starts like this");
    document_start_ = mark.pos;
    sizes_.clear();
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    sizes_[anchor] = spell_out(mark);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    // A long text costs as much as several values wherever it is used.
    sizes_[anchor] = spell_out(mark) + value.size() / 64;
    total_ += value.size() / 64;
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!sizes_.contains(anchor)) at(mark).fail("an alias lies inside what it stands for");
    total_ += sizes_[anchor];
    aliased_ += sizes_[anchor];
    if (aliased_ > yaml_alias_limit)
      at(mark).fail("aliases stand for more than " + std::to_string(yaml_alias_limit) + " values");
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(anchor, total_);
    spell_out(mark);
    if (open_.size() > nesting_limit) fail_nesting(at(mark));
  }
  void OnSequenceEnd() override {
    sizes_[open_.back().first] = total_ - open_.back().second;
    open_.pop_back();
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    OnSequenceStart(mark, tag, anchor, style);
  }
  void OnMapEnd() override { OnSequenceEnd(); }

  [[noreturn]] static void fail_nesting(const Location& location) {
    location.fail("lists and maps are nested more than " + std::to_string(nesting_limit) + " deep");
  }

 private:
  const Location& at(const YAML::Mark& mark) {
    location_.line = mark.line + 1;
    return location_;
  }
  std::size_t spell_out(const YAML::Mark& mark) {
    if (++total_ - aliased_ > yaml_value_limit)
      at(mark).fail("the file has more than " + std::to_string(yaml_value_limit) +
                    " values; put large meshes in files of their own");
    return 1;
  }

  Location location_;
  int document_start_ = -1;
  std::size_t total_ = 0;
  std::size_t aliased_ = 0;
  std::map<YAML::anchor_t, std::size_t> sizes_;
  std::vector<std::pair<YAML::anchor_t, std::size_t>>
      open_;  ///< Each has the total that came before it.
};

/// yaml-cpp reads ahead over all brackets that open in a row, before the first event.
void refuse_bracket_runs(const std::string& text, const std::filesystem::path& file) {
  Location location{file, 1};
  std::size_t run = 0;
  for (const char c : text) {
    location.line += c == '\n' ? 1 : 0;
    run = c == '[' || c == '{' ? run + 1 : c == ' ' || c == '\n' ? run : 0;
    if (run > 10 * nesting_limit) ValueCounter::fail_nesting(location);
  }
}

}  // namespace

void check_yaml_size(const std::string& text, const std::filesystem::path& file) {
  refuse_bracket_runs(text, file);
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  ValueCounter counter(file);
  while (parser.HandleNextDocument(counter)) {
  }
}

}  // namespace clearway::detail
