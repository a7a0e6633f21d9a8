#include "cspace/gpu/prepared_space.hpp"

#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

bool is_image_part(const SourcePart& part) {
  return std::holds_alternative<DepthImage>(*part.shape);
}

void check_frame(const DeviceFrame& frame, const Lens& lens) {
  if ((frame.depths == nullptr) == (frame.float_depths == nullptr))
    throw Error("it needs its depths either as 16-bit integers or as floats");
  if (frame.width != lens.width || frame.height != lens.height)
    throw Error("it has " + std::to_string(frame.width) + " x " + std::to_string(frame.height) +
                " pixels, and the image has " + std::to_string(lens.width) + " x " +
                std::to_string(lens.height));
  if (frame.row_stride != 0 && frame.row_stride < frame.width)
    throw Error("its rows must be at least its width apart");
  if (!(frame.scale > 0 && std::isfinite(frame.scale)))
    throw Error("its 'scale' must be a positive number of metres");
  if (!(frame.ignore_within >= 0 && std::isfinite(frame.ignore_within)))
    throw Error("its 'ignore_within' must be finite and not negative");
}

}  // namespace

DeviceWorkspace PreparedSpace::make(
    PreparedSpace prepared, GpuPolicy& gpu, std::size_t queries,
    const std::function<std::unique_ptr<Workspace>(Device&)>& prepare) {
  if (queries == 0) throw Error("a workspace needs room for at least one query");
  gpu.require([&](Device& device) { prepared.workspace = prepare(device); });
  DeviceWorkspace result;
  result.prepared_ = std::make_shared<const PreparedSpace>(std::move(prepared));
  return result;
}

FrameJob PreparedSpace::job_of(const std::string& image, const DeviceFrame& frame) const try {
  const Vector<Index> named = parts_named(source->obstacles, image, "obstacle");
  if (named.size() != 1 || !is_image_part(source->obstacles[named[0]]))
    throw Error("that is not the name of one depth image");
  const Body& body = *obstacles->body;
  FrameJob job{.image = body.nodes[obstacles->parts[named[0]].spans.nodes.first].block,
               .whole_values = frame.depths,
               .float_values = frame.float_depths,
               .row_stride = frame.row_stride != 0 ? frame.row_stride : frame.width,
               .scale = frame.scale,
               .seen_at = frame.seen_at,
               .ignore_within = frame.ignore_within};
  check_frame(frame, body.images[job.image].lens);
  const IgnoredParts ignored = ignored_parts(*source, frame.ignore);
  for (const Index part : ignored.obstacles) {
    if (is_image_part(source->obstacles[part]))
      throw Error("it cannot ignore the depth image " + in_quotes(source->obstacles[part].name));
    const Range nodes = obstacles->parts[part].spans.nodes;
    if (nodes.count > 0) job.ignored_obstacles.push_back(nodes.first);
  }
  if (!ignored.moving.empty())
    job.ignored_moving = moving_bodies(ignored.moving, frame.seen_at.size());
  return job;
} catch (const Error& error) {
  throw Error("a frame for " + in_quotes(image) + ": " + error.what());
}

const void* numbers_of(const DeviceBatch& batch, bool has_results) {
  if (batch.float_points != nullptr && batch.points != nullptr)
    throw Error("a batch has its points as doubles or as floats, not as both");
  const void* numbers =
      batch.points != nullptr ? static_cast<const void*>(batch.points) : batch.float_points;
  if (batch.count > 0 && (numbers == nullptr || !has_results))
    throw Error("a batch's points and results must not be null");
  return numbers;
}

}  // namespace detail

void DeviceWorkspace::set_frame(const std::string& image, const DeviceFrame& frame) {
  if (!prepared_) throw Error("a workspace that takes frames must come from prepare_device");
  prepared_->workspace->queue_frame(prepared_->job_of(image, frame), frame.stream);
}

}  // namespace clearway
