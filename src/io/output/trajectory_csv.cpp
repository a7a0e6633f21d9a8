#include "io/output/trajectory_csv.hpp"

#include <cmath>

#include "io/text/csv.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

namespace {

/// Calls `add_row(t, is_contact)` for each sample.
template <class Timed, class AddRow>
void for_each_sample(const Timed& trajectory, double rate, const AddRow& add_row) {
  constexpr double row_limit = 1e7;
  const double last_row = std::ceil(trajectory.duration() * rate);
  if (!(last_row < row_limit)) {
    throw Error("sampling " + to_text(trajectory.duration()) + " s at " + to_text(rate) +
                " Hz would take over ten million rows");
  }
  auto piece = trajectory.pieces().begin();
  double piece_begin = 0;
  for (int row = 0; row <= last_row && !trajectory.pieces().empty(); ++row) {
    const double t = row / rate;
    while (piece + 1 != trajectory.pieces().end() && t >= piece_begin + piece->duration)
      piece_begin += piece++->duration;
    add_row(t, piece->contact);
  }
}

}  // namespace

std::string trajectory_csv(const Trajectory& trajectory, double rate, Turn::Kind turning) {
  std::string csv = "t,x,y,z,vx,vy,vz,ax,ay,az,contact";
  if (turning == Turn::Kind::axis) csv += ",angle,angular_velocity,angular_acceleration";
  if (turning == Turn::Kind::free) csv += ",qx,qy,qz,qw,wx,wy,wz,alpha_x,alpha_y,alpha_z";
  csv += "\n";
  const auto add = [&](const auto& values) {
    for (const double value : values) csv += "," + to_text(value);
  };
  PackedQuaternion orientation = PackedQuaternion::Identity();
  for_each_sample(trajectory, rate, [&](double t, bool is_contact) {
    const TrajectoryState state = trajectory.at(t);
    csv += to_text(t);
    for (const Eigen::Vector3d& vector : {state.position, state.velocity, state.acceleration})
      add(vector);
    csv += is_contact ? ",1" : ",0";
    const TurnState turn = state.turn.value_or(TurnState{});
    if (turning == Turn::Kind::axis) add(std::array{turn.angle, turn.velocity, turn.acceleration});
    if (turning == Turn::Kind::free) {
      // The sign follows the row before, so that the columns are continuous.
      orientation.coeffs() =
          turn.orientation.coeffs() * (t > 0 && orientation.dot(turn.orientation) < 0 ? -1 : 1);
      add(orientation.coeffs());
      add(Eigen::Vector3d(turn.axis * turn.velocity));
      add(Eigen::Vector3d(turn.axis * turn.acceleration));
    }
    csv += "\n";
  });
  return csv;
}

std::string trajectory_csv(const RobotTrajectory& trajectory, double rate,
                           const std::vector<std::string>& joints) {
  std::string csv = "t";
  for (const char* suffix : {"", "_velocity", "_acceleration"}) {
    for (const std::string& joint : joints) csv += "," + csv_text(joint + suffix);
  }
  csv += ",contact\n";
  for_each_sample(trajectory, rate, [&](double t, bool is_contact) {
    const RobotTrajectoryState state = trajectory.at(t);
    csv += to_text(t);
    for (const JointVector* numbers : {&state.position, &state.velocity, &state.acceleration}) {
      for (const double value : *numbers) csv += "," + to_text(value);
    }
    csv += is_contact ? ",1\n" : ",0\n";
  });
  return csv;
}

}  // namespace clearway::detail
