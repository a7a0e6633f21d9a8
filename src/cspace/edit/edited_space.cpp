#include "clearway/scene_edit.hpp"
#include "cspace/space_state.hpp"

namespace clearway {
namespace {

using detail::Space;

const std::shared_ptr<const Space>& last_with_tables(const std::shared_ptr<const Space>& space) {
  return space->last_with_tables ? space->last_with_tables : space;
}

/// Their `former_nodes` lead into the last space that has tables.
detail::Bodies edited_bodies(Space& space, const Space& former) {
  detail::Bodies bodies = build_bodies(space.source, former.data.bodies, space.threads);
  if (!former.last_with_tables) return bodies;
  for (const auto side : {&detail::Bodies::gripper, &detail::Bodies::obstacles}) {
    for (detail::Index& node : (bodies.*side).former_nodes) {
      if (node != detail::no_index) node = (former.data.bodies.*side).former_nodes[node];
    }
  }
  return bodies;
}

}  // namespace

ConfigurationSpace ConfigurationSpace::edited(const SceneEdit& edit) const {
  const Space& base = *last_with_tables(space_);
  auto next = std::make_shared<const Space>(
      edit.applied_to(space_->source), space_->options, space_->gpu,
      [&](Space& space) { return space.build_tables(edited_bodies(space, *space_), base.data); },
      &base);
  next->warn_of_meshes(space_->source);
  return ConfigurationSpace(std::move(next));
}

ConfigurationSpace ConfigurationSpace::edited_without_tables(const SceneEdit& edit) const {
  const auto make_data = [&](Space& space) {
    space.last_with_tables = last_with_tables(space_);
    return space_without_tables(space.source.settings, edited_bodies(space, *space_));
  };
  auto next = std::make_shared<const Space>(edit.applied_to(space_->source), space_->options,
                                            space_->gpu, make_data, space_.get());
  next->warn_of_meshes(space_->source);
  return ConfigurationSpace(std::move(next));
}

ConfigurationSpace ConfigurationSpace::with_tables() const {
  if (!space_->last_with_tables) return *this;
  const Space& base = *space_->last_with_tables;
  return ConfigurationSpace(std::make_shared<const Space>(
      space_->source, space_->options, space_->gpu,
      [&](const Space& space) { return space.build_tables(space_->data.bodies, base.data); },
      &base));
}

}  // namespace clearway
