#include <iostream>

#include "cli/json.hpp"
#include "cli/problems.hpp"
#include "io/output/mesh_output.hpp"
#include "io/problem/patch_fields.hpp"
#include "util/messages.hpp"

namespace clearway::cli {
namespace {

constexpr double default_seam_tolerance = 1e-6;

Json seam_points_json(const std::vector<SeamPoint>& points) {
  Json list = Json::array();
  for (const SeamPoint& point : points) list.push_back(point_json(point.point));
  return list;
}

/// What is gathered from all documents, to be written once they have all proved sound.
class SeamReport {
 public:
  SeamReport(const SeamArguments& arguments, const CommonOptions& common)
      : arguments_(arguments), warnings_(*common.warnings) {
    for (const std::filesystem::path& output : arguments.outputs) {
      wants_mesh_ = wants_mesh_ || detail::is_mesh_output(output);
      if (!detail::is_mesh_output(output) && extension_of(output) != ".json" &&
          extension_of(output) != ".csv")
        detail::Location{output}.fail("a seam can be written as .json or .csv, and a fillet as " +
                                      detail::comma_list(detail::mesh_output_formats));
    }
    if (arguments.problem.empty()) return;
    const Problem problem = load_gripper_problem(arguments.problem, common);
    limits_ = problem.motion.limits;
    space_.emplace(problem.scene, common.space);
  }

  void add(const detail::Field& document) {
    document.allow_keys({"a", "b", "tolerance", "radius"});
    const ParametricSurface a = read_patch(document.at("a"));
    const ParametricSurface b = read_patch(document.at("b"));
    const double tolerance =
        document.find("tolerance") ? document.at("tolerance").number() : default_seam_tolerance;
    const std::optional<detail::Field> radius = document.find("radius");
    if (wants_mesh_ && !radius) document.fail("a mesh is that of a fillet, and needs a 'radius'");
    const std::vector<double> radii = !radius             ? std::vector<double>()
                                      : radius->is_list() ? radius->numbers(2)
                                                          : std::vector(2, radius->number());
    result_ = {{"branches", Json::array()},
               {"tangent_points", Json::array()},
               {"overlaps", Json::array()}};
    details_.clear();
    (radius ? *radius : document).location().blame([&] {
      radius ? add_fillets(fillet(a, b, radii[0], radii[1], tolerance), tolerance)
             : add_seam(intersect(a, b, tolerance));
    });
    json_ += result_line(result_, warnings_);
    summary_ += counted(result_["branches"].size(), "branch") + "\n" + details_;
    ++documents_;
  }

  int finish(bool as_json) const {
    for (const std::filesystem::path& output : arguments_.outputs) {
      detail::is_mesh_output(output)
          ? save_mesh(output, mesh_)
          : detail::write_file(output, extension_of(output) == ".json" ? json_ : csv_);
    }
    std::cout << (as_json ? json_ : summary_);
    return is_blocked_ || lacks_verdict_ ? exit_no : exit_done;
  }

 private:
  static std::string extension_of(const std::filesystem::path& file) {
    return detail::lower_case(file.extension().string());
  }

  Json& add_branch(const SeamBranch& branch) {
    const double length = clearway::length(branch.spline);
    Json json{{"closed", branch.closed},
              {"length", length},
              {"points", seam_points_json(branch.points)},
              {"tangent", branch.tangent},
              {"finished", branch.finished}};
    for (const SeamPoint& point : branch.points) {
      json["uv_a"].push_back(point_json(point.uv_a));
      json["uv_b"].push_back(point_json(point.uv_b));
      csv_.append(std::to_string(documents_))
          .append(",")
          .append(std::to_string(result_["branches"].size()));
      for (const double value : {point.point.x(), point.point.y(), point.point.z(), point.uv_a.x(),
                                 point.uv_a.y(), point.uv_b.x(), point.uv_b.y()})
        csv_ += "," + detail::to_text(value);
      csv_ += "\n";
    }
    for (const auto& piece : branch.spline)
      json["spline"].push_back(Json::array({point_json(piece[0]), point_json(piece[1]),
                                            point_json(piece[2]), point_json(piece[3])}));
    details_ += std::string("  ") + (branch.closed ? "closed" : "open") +
                (branch.tangent ? ", tangent, " : ", ") + brief(length) + " long, from " +
                brief(branch.points[0].point) + "\n";
    if (!branch.finished)
      details_ += "    not traced to its ends, so the seam may go on past " +
                  brief(branch.points[0].point) + " or " + brief(branch.points.back().point) + "\n";
    if (space_) json["check"] = check(branch);
    result_["branches"].push_back(std::move(json));
    return result_["branches"].back();
  }

  Json check(const SeamBranch& branch) {
    const Trajectory trajectory =
        follow(branch.spline, Eigen::Vector3d(arguments_.tool_offset.data()), limits_,
               space_->tolerance() / 20);
    const Contact contact = space_->first_contact(trajectory);
    Json json{{"status", contact.blocked() ? "blocked" : "free"},
              {"duration", trajectory.duration()}};
    if (!contact.blocked() && !branch.finished) {
      lacks_verdict_ = true;
      json["status"] = "unknown";
      details_ += "    no verdict\n";
      return json;
    }
    if (!contact.blocked()) {
      details_ += "    free, in " + brief(trajectory.duration()) + " s\n";
      return json;
    }
    is_blocked_ = true;
    const Eigen::Vector3d position = trajectory.at(contact.t).position;
    json.update({{"t", contact.t},
                 {"position", point_json(position)},
                 {"obstacle", space_->obstacle_name(contact)}});
    details_ += "    blocked by " + std::string(space_->obstacle_name(contact)) + " after " +
                brief(contact.t) + " s, with the gripper at " + brief(position) + "\n";
    return json;
  }

  void add_seam(const Seam& seam) {
    for (const SeamBranch& branch : seam.branches) add_branch(branch);
    result_["tangent_points"] = seam_points_json(seam.tangent_points);
    for (const SeamPoint& point : seam.tangent_points)
      details_ += "  tangent at " + brief(point.point) + "\n";
    for (const std::vector<SeamPoint>& samples : seam.overlaps) {
      result_["overlaps"].push_back({{"points", seam_points_json(samples)}});
      details_ += "  the surfaces overlap around " + brief(samples[0].point) + "\n";
      if (space_) details_ += "    not checked, since an area has no path to follow\n";
    }
    if (space_ && seam.branches.empty() && !seam.overlaps.empty()) lacks_verdict_ = true;
  }

  void add_fillets(const std::vector<Fillet>& fillets, double tolerance) {
    for (const Fillet& found : fillets) {
      SeamBranch centre{{}, found.center, found.closed};
      for (const FilletSection& section : found.sections) centre.points.push_back(section.center);
      Json& json = add_branch(centre);
      for (const FilletSection& section : found.sections) {
        json["radii"].push_back(section.radius);
        json["contact_a"].push_back(point_json(section.on_a));
        json["contact_b"].push_back(point_json(section.on_b));
      }
      if (!wants_mesh_) continue;
      // A seam's tolerance is often far finer than a mesh has any use for.
      const Mesh part = to_mesh(found, std::max(tolerance, found.sections[0].radius / 1000));
      const auto first = static_cast<std::uint32_t>(mesh_.vertices.size());
      mesh_.vertices.insert(mesh_.vertices.end(), part.vertices.begin(), part.vertices.end());
      for (const auto& [p, q, r] : part.triangles)
        mesh_.triangles.push_back({first + p, first + q, first + r});
    }
  }

  const SeamArguments& arguments_;
  const WarningLog& warnings_;
  std::optional<ConfigurationSpace> space_;
  Limits limits_;
  bool wants_mesh_ = false;
  bool is_blocked_ = false;
  bool lacks_verdict_ = false;
  int documents_ = 0;
  Json result_;
  std::string details_;
  std::string json_;
  std::string summary_;
  std::string csv_ = "document,branch,x,y,z,ua,va,ub,vb\n";
  Mesh mesh_;
};

}  // namespace

int run_seam(const SeamArguments& arguments, const CommonOptions& common) {
  SeamReport report(arguments, common);
  for (const detail::Field& document : detail::Field::load_all(arguments.file))
    report.add(document);
  return report.finish(common.json);
}

}  // namespace clearway::cli
