// The program clearway-step. It takes the margin, as a double, and a file's text, and gives a mesh.
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_DocumentFile.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_Face.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "clearway/error.hpp"
#include "io/readers/reader_main.hpp"
#include "io/readers/step_mesher.hpp"

namespace clearway::detail {
namespace {

/// Open CASCADE turns each unit into millimetres, for which its tolerances are made.
constexpr double metres_per_step_unit = 1e-3;

/// Whether an entity of this type stands in the text.
bool has_entity(std::string_view text, std::string_view type) {
  for (std::size_t at = 0; (at = text.find(type, at)) != std::string_view::npos;
       at += type.size()) {
    const std::size_t next = text.find_first_not_of(" \t\n", at + type.size());
    if (at > 0 && text[at - 1] != '_' && next != std::string_view::npos && text[next] == '(')
      return true;
  }
  return false;
}

void refuse_what_would_be_left_out(std::string_view text) {
  if (text.find("END-ISO-10303-21") == std::string_view::npos)
    throw Error("not STEP, or cut off: it has no END-ISO-10303-21");
  for (const char* type : {"TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_SURFACE_SET",
                           "CSG_SOLID", "EXTRUDED_AREA_SOLID", "REVOLVED_AREA_SOLID",
                           "EXTRUDED_FACE_SOLID", "REVOLVED_FACE_SOLID", "SWEPT_DISK_SOLID"}) {
    if (has_entity(text, type))
      throw Error(std::string(type) + " is not supported; export it as a boundary representation");
  }
  if (has_entity(text, "DOCUMENT_FILE"))
    throw Error(
        "parts in other files (DOCUMENT_FILE) are not supported; export the assembly as one file");
  if (!has_entity(text, "LENGTH_UNIT") || !has_entity(text, "GLOBAL_UNIT_ASSIGNED_CONTEXT"))
    throw Error("it states no unit of length");
}

/// Colours, notes and the like are never looked at, so a flaw in one stops nothing.
bool shapes_geometry(const Standard_Transient& entity) {
  const std::string_view type = entity.DynamicType()->Name();
  return type.starts_with("StepGeom_") || type.starts_with("StepShape_") ||
         type.find("Transformation") != std::string_view::npos ||
         type.find("LengthUnit") != std::string_view::npos ||
         type.find("AssemblyUsage") != std::string_view::npos;
}

void refuse_failures(const Interface_CheckIterator& checks, const StepData_StepModel& model) {
  for (checks.Start(); checks.More(); checks.Next()) {
    const Interface_Check& check = *checks.Value();
    if (!check.HasFailed() || (check.HasEntity() && !shapes_geometry(*check.Entity()))) continue;
    throw Error(
        "not valid STEP: " +
        (check.HasEntity() ? "#" + std::to_string(model.IdentLabel(check.Entity())) + ": " : "") +
        check.CFail(1));
  }
}

TopoDS_Shape shape_in(const std::string& text) {
  refuse_what_would_be_left_out(text);
  STEPControl_Reader reader;
  std::istringstream stream(text);
  if (reader.ReadStream("", stream) != IFSelect_RetDone) throw Error("not valid STEP");
  const Handle(StepData_StepModel) model = reader.StepModel();
  refuse_failures(reader.WS()->ModelCheckList(false), *model);
  reader.TransferRoots();
  const Handle(Transfer_TransientProcess) process =
      reader.WS()->TransferReader()->TransientProcess();
  refuse_failures(process->CheckList(true), *model);
  for (int i = 1; i <= model->NbEntities(); ++i) {
    const Handle(Standard_Transient)& entity = model->Value(i);
    if (entity->IsKind(STANDARD_TYPE(StepShape_Face)) &&
        TransferBRep::ShapeResult(process, entity).IsNull())
      throw Error("face #" + std::to_string(model->IdentLabel(entity)) +
                  " cannot be read, or belongs to no product");
  }
  return reader.OneShape();
}

template <class T>
std::string bytes_in(const std::vector<T>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

void send_mesh(const std::string& request, const SendMessage& send) try {
  double margin = 0;
  request.copy(reinterpret_cast<char*>(&margin), sizeof margin);
  const TopoDS_Shape shape = shape_in(request.substr(sizeof margin));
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
