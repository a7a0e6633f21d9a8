// A prepared robot with its gripper's parts: where each link is fixed, and which pairs are checked.
#pragma once

#include <set>

#include "robot/model/pair_table.hpp"

namespace clearway::detail {

/// Up to 16 links that follow each other in the model, and are fixed in one moving frame.
struct LinkGroup {
  BallBlock link_bounds;
  FloatBall bound;
  Index frame;
  Index first_link;
  Chain chain;               ///< It leads from the base frame.
  bool is_outermost = true;  ///< It carries no other group.
};

/// Some links of a group, which are checked against one link of an earlier frame.
struct SelfCheck {
  Index group;
  Index lanes;  ///< Has a bit for each of those links.
  Index other;
  Chain chain;                               ///< It leads from the other link's frame.
  std::shared_ptr<const PairTable> table{};  ///< A check that has one is of a single link.
};

/// Two links by their numbers, the lower one first.
using LinkPair = std::array<Index, 2>;
inline LinkPair link_pair(Index a, Index b) { return {lesser(a, b), greater(a, b)}; }

/// What a scene and its edits change of a prepared robot.
struct RobotSetting {
  std::map<std::string, double> joint_values{};
  Vector<SourcePart> gripper{};
  std::set<LinkPair> allowed{};
};

struct RobotModel {
  /// Prepares a robot with no gripper parts.
  RobotModel(const RobotDescription& robot, int threads, const WarningHandler& on_warning);
  /// Shares what it can with `former`. The gripper's parts are valid.
  RobotModel(const RobotModel& former, RobotSetting given, double tolerance, int threads,
             const WarningHandler& on_warning);

  /// Whether it serves as it is for this setting and tolerance.
  bool has(const RobotSetting& other, double tolerance) const;

  Index link_count() const { return size_of(shapes); }
  const std::string& name_of(Index number) const;

  std::shared_ptr<const RobotDescription> description;
  RobotSetting setting;
  JointTree tree;
  /// There is one for each link and then each gripper part, which is null if it has no geometry.
  Vector<std::shared_ptr<const LinkShape>> shapes;

  Vector<FloatPose> origins;  ///< These are the joints' origins.
  Vector<MountedLink> links;  ///< They are sorted by frame.
  Vector<LinkGroup> groups;
  Vector<SelfCheck> self_checks;
  /// These are the same pairs as the queries for contacts take them, with tables where there are
  /// any.
  Vector<SelfCheck> self_contacts;
  /// No sampled state parts these pairs, which are among the checks.
  Vector<LinkPair> always_touching;
  double reach = 0;       ///< No link gets farther from the base frame's origin.
  double link_size = 0;   ///< This is the radius of the largest group.
  double hull_error = 0;  ///< No link's body lies farther from its true shape.
  /// In float, a point of a link is placed to within this in the base frame, and to within the next
  /// in another link's frame.
  float rounding = 0;
  float self_rounding = 0;

 private:
  void mount_links(const RobotModel* former, int threads);
  void add_groups();
  void add_self_checks();
  void add_self_contacts(const RobotModel* former, int threads);
  std::shared_ptr<const PairTable> table_like(const JointTree& other_tree, const MountedLink& link,
                                              const MountedLink& other) const;
};

}  // namespace clearway::detail
