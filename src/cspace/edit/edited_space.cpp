#include "clearway/scene_edit.hpp"
#include "cspace/space_state.hpp"

namespace clearway {

ConfigurationSpace ConfigurationSpace::edited(const SceneEdit& edit) const {
  detail::Source source = space_->source;
  for (auto* parts : {&source.gripper, &source.obstacles}) {
    for (detail::Index i = 0; i < parts->size(); ++i) (*parts)[i].kept = i;
  }
  for (const auto& step : edit.steps_) step(source);
  auto next = std::make_shared<const detail::Space>(
      std::move(source), space_->options, space_->gpu,
      [&](detail::Space& space) { return space.build(space_->data); });
  next->warn_of_meshes(space_->source);
  return ConfigurationSpace(std::move(next));
}

}  // namespace clearway
