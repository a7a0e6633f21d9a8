// The program clearway-step. It takes the margin, as a double, and a file's text, and gives a mesh.
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <sstream>

#include "clearway/error.hpp"
#include "io/readers/reader_main.hpp"
#include "io/readers/step_checks.hpp"
#include "io/readers/step_mesher.hpp"

namespace clearway::detail {
namespace {

/// Open CASCADE turns each unit into millimetres, for which its tolerances are made.
constexpr double metres_per_step_unit = 1e-3;

TopoDS_Shape shape_in(const std::string& text, const SendMessage& send) {
  STEPControl_Reader reader;
  std::istringstream stream(text);
  if (reader.ReadStream("", stream) != IFSelect_RetDone) throw Error("not valid STEP");
  check_step_entities(reader);
  reader.TransferRoots();
  for (const std::string& warning : check_step_shapes(reader)) send({'W', warning});
  return reader.OneShape();
}

template <class T>
std::string bytes_in(const std::vector<T>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

void send_mesh(const std::string& request, const SendMessage& send) try {
  double margin = 0;
  request.copy(reinterpret_cast<char*>(&margin), sizeof margin);
  const TopoDS_Shape shape = shape_in(request.substr(sizeof margin), send);
  Mesh mesh = mesh_of_faces(shape, margin / metres_per_step_unit);
  if (mesh.triangles.empty()) throw Error("it has no faces");
  if (TopExp_Explorer(shape, TopAbs_EDGE, TopAbs_FACE).More())
    send({'W', "curves that bound no face are left out"});
  for (Eigen::Vector3d& vertex : mesh.vertices) vertex *= metres_per_step_unit;
  send({'V', bytes_in(mesh.vertices)});
  send({'T', bytes_in(mesh.triangles)});
  send({'M', bytes_in<double>({mesh.margin * metres_per_step_unit})});
} catch (const Standard_Failure& failure) {
  throw Error("not valid STEP: " + std::string(failure.GetMessageString()));
}

}  // namespace
}  // namespace clearway::detail

int main() { return clearway::detail::run_reader(clearway::detail::send_mesh); }
