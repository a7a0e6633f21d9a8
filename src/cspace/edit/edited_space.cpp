#include "clearway/scene_edit.hpp"
#include "cspace/space_state.hpp"

namespace clearway {

ConfigurationSpace ConfigurationSpace::edited(const SceneEdit& edit) const {
  auto next = std::make_shared<const detail::Space>(
      edit.applied_to(space_->source), space_->options, space_->gpu,
      [&](detail::Space& space) { return space.build(space_->data); });
  next->warn_of_meshes(space_->source);
  return ConfigurationSpace(std::move(next));
}

}  // namespace clearway
