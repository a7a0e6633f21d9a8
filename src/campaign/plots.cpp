#include "campaign/plots.hpp"

#include <algorithm>
#include <sstream>

namespace clearway::campaign {
namespace {

// The plotted area, in pixels.
constexpr double plot_left = 84;
constexpr double plot_right = 420;
constexpr double plot_top = 12;
constexpr double plot_bottom = 172;

class Plot {
 public:
  /// The x axis covers `low` to `high`, widened to round numbers.
  Plot(const std::string& title, double low, double high, bool logarithmic)
      : logarithmic_(logarithmic), low_(unit_of(low)), high_(unit_of(high)) {
    const double range = std::max({high_ - low_, std::abs(high_) / 10, 1e-6});
    double step = logarithmic ? 1 : std::pow(10, std::floor(std::log10(range / 5)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= range / step > 6 ? factor : 1;
    low_ = std::floor(low_ / step) * step;
    const auto steps = static_cast<int>(std::floor((high_ - low_) / step)) + 1;
    high_ = low_ + steps * step;
    svg_ << "<svg viewBox='0 0 450 220' role='img' aria-label='" << title << "'>";
    for (int i = 0; i <= steps; ++i) {
      const double value = logarithmic ? std::pow(10, low_ + i * step) : low_ + i * step;
      line(x(value), plot_top, x(value), plot_bottom, "#ddd");
      svg_ << "<text text-anchor='middle' x='" << x(value) << "' y='188'>" << value << "</text>";
    }
    svg_ << "<text text-anchor='middle' x='252' y='210'>" << title << "</text>";
  }

  double x(double value) const {
    return plot_left + (plot_right - plot_left) * (unit_of(value) - low_) / (high_ - low_);
  }
  void line(double x0, double y0, double x1, double y1, const std::string& colour,
            double width = 1) {
    svg_ << "<path stroke='" << colour << "' stroke-width='" << width << "' d='M" << x0 << " " << y0
         << "L" << x1 << " " << y1 << "'/>";
  }
  void row_label(double y, const std::string& text) {
    svg_ << "<text text-anchor='end' x='" << plot_left - 6 << "' y='" << y + 4 << "'>" << text
         << "</text>";
  }
  std::ostream& svg() { return svg_; }
  std::string finished() const { return svg_.str() + "</svg>\n"; }

 private:
  double unit_of(double value) const {
    return logarithmic_ ? std::log10(std::max(value, 1e-6)) : value;
  }

  bool logarithmic_;
  double low_;
  double high_;
  std::ostringstream svg_;
};

std::pair<double, double> range_of(const std::vector<PlannerStatistics>& planners,
                                   Sample PlannerStatistics::*measure) {
  std::pair<double, double> range{NAN, NAN};
  for (const PlannerStatistics& planner : planners) {
    range = {std::fmin(range.first, (planner.*measure).percentile(0)),
             std::fmax(range.second, (planner.*measure).percentile(1))};
  }
  return range;
}

}  // namespace

std::string colour_of(const std::string& planner) {
  constexpr std::array colours{"#0b6fb8", "#e0701a", "#15946b", "#c23b5a", "#7a58c1",
                               "#8a6a3b", "#2fa7c4", "#6b7280", "#b09a00"};
  const std::vector<std::string> names = planner_names();
  return colours[(std::ranges::find(names, planner) - names.begin()) % colours.size()];
}

std::string success_plot(const std::vector<PlannerStatistics>& planners) {
  const auto [low, high] = range_of(planners, &PlannerStatistics::solving_times);
  if (std::isnan(low)) return "";
  Plot plot("runs solved within a time, in ms", 1e3 * low, 1e3 * high, true);
  const auto y = [](double share) { return plot_bottom - share * (plot_bottom - plot_top); };
  for (const int percent : {0, 50, 100}) {
    plot.line(plot_left, y(percent / 100.0), plot_right, y(percent / 100.0), "#ddd");
    plot.row_label(y(percent / 100.0), std::to_string(percent) + "%");
  }
  for (const PlannerStatistics& planner : planners) {
    plot.svg() << "<path fill='none' stroke-width='2' stroke='" << colour_of(planner.planner)
               << "' d='M" << plot_left << " " << plot_bottom;
    double solved = 0;
    for (const double time : planner.solving_times.values())
      plot.svg() << "H" << plot.x(1e3 * time) << "V"
                 << y(++solved / static_cast<double>(planner.runs()));
    plot.svg() << "H" << plot_right << "'/>";
  }
  return plot.finished();
}

std::string box_plot(const std::vector<PlannerStatistics>& planners,
                     Sample PlannerStatistics::*measure, const std::string& title, double scale) {
  const auto [low, high] = range_of(planners, measure);
  if (std::isnan(low)) return "";
  Plot plot(title, scale * low, scale * high, low > 0 && high > 20 * low);
  const double pitch = (plot_bottom - plot_top) / static_cast<double>(planners.size());
  double y = plot_top - pitch / 2;
  for (const PlannerStatistics& planner : planners) {
    plot.row_label(y += pitch, planner.planner);
    const Sample& sample = planner.*measure;
    if (sample.values().empty()) continue;
    const auto x = [&](double share) { return plot.x(scale * sample.percentile(share)); };
    const double thickness = std::min(0.6 * pitch, 18.0);
    plot.line(x(0), y, x(1), y, colour_of(planner.planner), 1.5);
    plot.line(x(0.25) - 2, y, x(0.75) + 2, y, colour_of(planner.planner), thickness);
    plot.line(x(0.5), y - thickness / 2, x(0.5), y + thickness / 2, "#111", 1.5);
  }
  return plot.finished();
}

}  // namespace clearway::campaign
