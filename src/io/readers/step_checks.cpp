#include "io/readers/step_checks.hpp"

#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <Interface_ReportEntity.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_UndefinedEntity.hxx>
#include <StepGeom_Axis2Placement3d.hxx>
#include <StepGeom_CartesianPoint.hxx>
#include <StepGeom_CartesianTransformationOperator3d.hxx>
#include <StepGeom_Direction.hxx>
#include <StepRepr_ItemDefinedTransformation.hxx>
#include <StepRepr_MappedItem.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepRepr_RepresentationContext.hxx>
#include <StepRepr_RepresentationMap.hxx>
#include <StepRepr_RepresentationRelationshipWithTransformation.hxx>
#include <StepShape_ConnectedFaceSet.hxx>
#include <StepShape_ContextDependentShapeRepresentation.hxx>
#include <StepShape_Face.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <StepShape_SolidModel.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <set>

#include "math/vec3.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

using Entity = Handle(Standard_Transient);

template <class Kind>
Handle(Kind) as(const Entity& entity) {
  return Handle(Kind)::DownCast(entity);
}

template <class... Kinds>
bool is(const Entity& entity) {
  return (!as<Kinds>(entity).IsNull() || ...);
}

bool has_any_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
}

/// By Open CASCADE's name for it, or by the file's if Open CASCADE has none.
bool type_has(const Entity& entity, std::initializer_list<std::string_view> words) {
  if (entity.IsNull()) return false;
  for (auto part = as<StepData_UndefinedEntity>(entity); !part.IsNull(); part = part->Next()) {
    if (has_any_of(part->StepType(), words)) return true;
  }
  return has_any_of(entity->DynamicType()->Name(), words);
}

std::vector<Entity> list_of(const Interface_EntityIterator& entities) {
  std::vector<Entity> list;
  for (entities.Start(); entities.More(); entities.Next()) list.push_back(entities.Value());
  return list;
}

bool has_faces(const TopoDS_Shape& shape) { return TopExp_Explorer(shape, TopAbs_FACE).More(); }

Vec3 direction_of(const Handle(StepGeom_Direction) & direction, Vec3 usual) {
  if (direction.IsNull() || direction->NbDirectionRatios() != 3) return usual;
  return normalized({direction->DirectionRatiosValue(1), direction->DirectionRatiosValue(2),
                     direction->DirectionRatiosValue(3)});
}

bool is_same(Vec3 a, Vec3 b) { return norm(a - b) < 1e-6; }

bool is_identity(const Handle(StepGeom_Axis2Placement3d) & placement) {
  if (placement.IsNull() || placement->Location().IsNull()) return false;
  for (int i = 1; i <= placement->Location()->NbCoordinates(); ++i) {
    if (placement->Location()->CoordinatesValue(i) != 0) return false;
  }
  return is_same(direction_of(placement->Axis(), {0, 0, 1}), {0, 0, 1}) &&
         is_same(direction_of(placement->RefDirection(), {1, 0, 0}), {1, 0, 0});
}

/// Open CASCADE makes a right-handed frame of the first and the third axis, and has no scale. For a
/// third axis that is left out it takes the product of the others, where the standard takes z.
bool is_rigid(const StepGeom_CartesianTransformationOperator3d& change) {
  const Vec3 x = direction_of(change.Axis1(), {1, 0, 0});
  const Vec3 y = direction_of(change.Axis2(), {0, 1, 0});
  const Vec3 z = direction_of(change.Axis3(), {0, 0, 1});
  return (!change.HasScale() || std::fabs(change.Scale() - 1) < 1e-9) &&
         (change.Axis3().IsNull() ? is_same(normalized(cross(x, y)), z) : dot(cross(z, x), y) >= 0);
}

class StepChecks {
 public:
  explicit StepChecks(const STEPControl_Reader& reader)
      : reader_(reader),
        model_(*reader.StepModel()),
        graph_(reader.WS()->Graph()),
        entities_(list_of(model_.Entities())) {
    // A representation also lists notes and curves, so only its context counts with it.
    std::vector<Entity> pending;
    std::ranges::copy_if(entities_, std::back_inserter(pending),
                         is<StepShape_Face, StepShape_ConnectedFaceSet, StepShape_SolidModel,
                            StepRepr_MappedItem, StepShape_ContextDependentShapeRepresentation,
                            StepRepr_RepresentationRelationshipWithTransformation,
                            StepRepr_NextAssemblyUsageOccurrence, StepRepr_RepresentationContext>);
    while (!pending.empty()) {
      const Entity entity = pending.back();
      pending.pop_back();
      if (!is<StepRepr_Representation>(entity) && shaping_.insert(entity.get()).second)
        append(pending, list_of(graph_.Shareds(entity)));
    }
  }

  void refuse_failures(const Interface_CheckIterator& checks) const {
    for (checks.Start(); checks.More(); checks.Next()) {
      const Interface_Check& check = *checks.Value();
      if (!check.HasFailed()) continue;
      if (!check.HasEntity()) throw Error(std::string("not valid STEP: ") + check.CFail(1));
      if (shaping_.contains(check.Entity().get()) &&
          type_has(check.Entity(), {"StepGeom_", "StepShape_", "Transformation", "LengthUnit",
                                    "AssemblyUsage", "MappedItem", "RepresentationMap"}))
        fail_on(check);
    }
  }

  std::vector<std::string> check_shapes() {
    process_ = reader_.WS()->TransferReader()->TransientProcess();
    refuse_failures(process_->CheckList(true));
    std::size_t solids = 0;
    for (const Entity& entity : entities_) {
      if (const auto shapes = as<StepShape_ShapeRepresentation>(entity)) check_items(shapes);
    }
    for (const Entity& entity : entities_) {
      if (is<StepShape_Face>(entity) && shape_of(entity).IsNull())
        throw Error("face " + label_of(entity) + " cannot be read, or belongs to no product");
      solids += is<StepShape_SolidModel>(entity) ? 1 : 0;
      if (const auto item = as<StepRepr_MappedItem>(entity)) check_placement(item);
      if (const auto pair = as<StepRepr_RepresentationRelationshipWithTransformation>(entity))
        check_placement(pair);
      if (const auto product = as<StepBasic_ProductDefinition>(entity)) check_product(product);
    }
    std::set<const TopoDS_TShape*> shells;
    for (TopExp_Explorer found(reader_.OneShape(), TopAbs_SHELL); found.More(); found.Next())
      shells.insert(found.Current().TShape().get());
    if (shells.size() < solids)
      throw Error("Open CASCADE read " + std::to_string(shells.size()) + " of its " +
                  std::to_string(solids) + " solids");
    return warnings_;
  }

 private:
  std::string label_of(const Entity& entity) const {
    return "#" + std::to_string(model_.IdentLabel(entity));
  }

  [[noreturn]] void fail_on(const Interface_Check& check) const {
    throw Error("not valid STEP: " + label_of(check.Entity()) + ": " + check.CFail(1));
  }

  TopoDS_Shape shape_of(const Entity& entity) const {
    return entity.IsNull() ? TopoDS_Shape() : TransferBRep::ShapeResult(process_, entity);
  }

  /// With the entities that Open CASCADE could not take for what they should be.
  std::vector<Entity> named_by(const Entity& entity) const {
    const auto report = model_.ReportEntity(model_.Number(entity));
    const auto content =
        as<StepData_UndefinedEntity>(report.IsNull() ? Entity() : report->Content());
    if (content.IsNull()) return list_of(graph_.Shareds(entity));
    Interface_EntityIterator named;
    content->FillShared(named);
    return list_of(named);
  }

  bool is_in_assembly(const Entity& pair) const {
    return std::ranges::any_of(list_of(graph_.Sharings(pair)),
                               is<StepShape_ContextDependentShapeRepresentation>);
  }

  /// As the shape of a product, or linked to one. One that gives no shape is not bound.
  bool is_in_use(const Entity& shapes) const {
    const auto is_of_product = [](const Entity& e) {
      return type_has(e, {"ProductDefinitionShape"});
    };
    return process_->IsBound(shapes) ||
           std::ranges::any_of(list_of(graph_.Sharings(shapes)), [&](const Entity& link) {
             return type_has(link, {"ShapeRepresentationRelationship", "RepresentationMap"}) ||
                    std::ranges::any_of(list_of(graph_.Shareds(link)), is_of_product);
           });
  }

  void check_items(const Handle(StepShape_ShapeRepresentation) & shapes) const {
    if (!is_in_use(shapes)) return;
    auto notes = std::ranges::count_if(named_by(shapes), [](const Entity& item) {
      return is<StepData_UndefinedEntity>(item) &&
             type_has(item, {"ANNOTATION", "CALLOUT", "DIMENSION", "DRAUGHTING", "STYLED", "TEXT"});
    });
    for (int i = 1; i <= shapes->NbItems(); ++i) {
      const Entity item = shapes->ItemsValue(i);
      if (item.IsNull() && --notes < 0)
        throw Error("not valid STEP, or not supported: item " + std::to_string(i) + " of " +
                    label_of(shapes) + " cannot be read");
      if (type_has(item, {"StepShape_"}) && shape_of(item).IsNull() &&
          !type_has(item, {"Set", "Wireframe", "Vertex", "Edge", "Qualif"}))
        throw Error("the solid " + label_of(item) +
                    " cannot be read; export it as a boundary representation");
    }
    const auto is_length = [](const Entity& unit) { return type_has(unit, {"LengthUnit"}); };
    if (has_faces(shape_of(shapes)) &&
        (shapes->ContextOfItems().IsNull() ||
         std::ranges::none_of(named_by(shapes->ContextOfItems()), is_length)))
      throw Error(label_of(shapes) + " states no unit of length");
  }

  void check_placement(const Handle(StepRepr_MappedItem) & item) const {
    if (!has_faces(shape_of(item))) return;
    const auto origin = as<StepGeom_Axis2Placement3d>(item->MappingSource()->MappingOrigin());
    const auto change = as<StepGeom_CartesianTransformationOperator3d>(item->MappingTarget());
    require_placed(item, change.IsNull() ? !origin.IsNull() &&
                                               is<StepGeom_Axis2Placement3d>(item->MappingTarget())
                                         : is_rigid(*change) && is_identity(origin));
  }

  void check_placement(const Handle(StepRepr_RepresentationRelationshipWithTransformation) &
                       pair) const {
    if (!has_faces(shape_of(pair->Rep1())) && !has_faces(shape_of(pair->Rep2())) &&
        !is_in_assembly(pair))
      return;
    const Entity given = pair->TransformationOperator().Value();
    const auto change = as<StepGeom_CartesianTransformationOperator3d>(given);
    const auto frames = as<StepRepr_ItemDefinedTransformation>(given);
    require_placed(pair, frames.IsNull()
                             ? !change.IsNull() && is_rigid(*change)
                             : is<StepGeom_Axis2Placement3d>(frames->TransformItem1()) &&
                                   is<StepGeom_Axis2Placement3d>(frames->TransformItem2()));
  }

  void require_placed(const Entity& entity, bool is_supported) const {
    if (!is_supported)
      throw Error(label_of(entity) +
                  " mirrors, scales or places a part in a way that is not supported; export the "
                  "part as it stands");
  }

  void check_product(const Handle(StepBasic_ProductDefinition) & product) {
    std::size_t unplaced = 0;
    bool is_assembly = false;
    bool is_used = false;
    for (const Entity& user : list_of(graph_.Sharings(product))) {
      const auto use = as<StepRepr_NextAssemblyUsageOccurrence>(user);
      if (use.IsNull()) continue;
      (use->RelatingProductDefinition() == product ? is_assembly : is_used) = true;
      if (use->RelatedProductDefinition() == product && !has_faces(shape_of(use))) ++unplaced;
    }
    const std::vector<Entity> shapes = representations_of(product);
    const bool is_shaped =
        has_faces(shape_of(product)) ||
        std::ranges::any_of(shapes, [&](const Entity& own) { return has_faces(shape_of(own)); });
    if (is_shaped && unplaced > count_mapped(shapes))
      throw Error("the assembly does not say where each copy of " + name_of(*product) + " stands");
    if (is_shaped || is_assembly || (!is_used && shapes.empty())) return;
    const auto is_file = [](const Entity& entity) {
      return type_has(entity, {"_Document", "_ExternalSource", "DOCUMENT", "EXTERNAL_SOURCE"});
    };
    if (std::ranges::any_of(entities_, is_file))
      throw Error(name_of(*product) +
                  " has no faces here, and parts in other files are not supported; export the "
                  "assembly as one file");
    warnings_.push_back(name_of(*product) + " has no faces, and blocks nothing");
  }

  std::vector<Entity> representations_of(const Entity& product) const {
    std::vector<Entity> shapes;
    for (const Entity& property : list_of(graph_.Sharings(product))) {
      if (!type_has(property, {"ProductDefinitionShape"})) continue;
      for (const Entity& link : list_of(graph_.Sharings(property)))
        std::ranges::copy_if(list_of(graph_.Shareds(link)), std::back_inserter(shapes),
                             is<StepShape_ShapeRepresentation>);
    }
    return shapes;
  }

  /// An assembly may also place its parts as mapped items.
  std::size_t count_mapped(const std::vector<Entity>& shapes) const {
    std::size_t count = 0;
    for (const Entity& own : shapes) {
      for (const Entity& map : list_of(graph_.Sharings(own))) {
        if (!is<StepRepr_RepresentationMap>(map)) continue;
        count += std::ranges::count_if(list_of(graph_.Sharings(map)), [&](const Entity& item) {
          return has_faces(shape_of(item));
        });
      }
    }
    return count;
  }

  static std::string name_of(const StepBasic_ProductDefinition& definition) {
    const auto formation = definition.Formation();
    if (formation.IsNull() || formation->OfProduct().IsNull() ||
        formation->OfProduct()->Name().IsNull())
      return "a part";
    return "part " + in_quotes(formation->OfProduct()->Name()->ToCString());
  }

  const STEPControl_Reader& reader_;
  const StepData_StepModel& model_;
  const Interface_Graph& graph_;
  std::vector<Entity> entities_;
  std::set<const Standard_Transient*> shaping_;  ///< What faces, solids and their places rest on.
  Handle(Transfer_TransientProcess) process_;
  std::vector<std::string> warnings_;
};

}  // namespace

void check_step_entities(const STEPControl_Reader& reader) {
  StepChecks(reader).refuse_failures(reader.WS()->ModelCheckList(false));
}

std::vector<std::string> check_step_shapes(const STEPControl_Reader& reader) {
  return StepChecks(reader).check_shapes();
}

}  // namespace clearway::detail
