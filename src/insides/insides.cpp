// A shell is only ever made of triangles whose edges cancel exactly, so the tolerances here can
// miss an inside, which then draws a warning, but cannot make a shell that leaks.
#include "insides/insides.hpp"

#include <algorithm>
#include <set>

#include "insides/cap_room.hpp"
#include "insides/closed_patches.hpp"
#include "insides/cracked_groups.hpp"
#include "insides/flood.hpp"
#include "insides/meeting_faces.hpp"
#include "insides/openings.hpp"
#include "insides/rim_joining.hpp"
#include "insides/rim_zipping.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// Rims are joined nearest first, so that fine detail closes before a longer reach can blur it.
constexpr std::array joining_reaches{3 * cut_resolution, crack_width / 5, crack_reach};
/// For a mesh that is declared solid, cracks up to 3 cm are closed as cracks and not as holes.
constexpr std::array filling_reaches{2.5 * crack_reach, 7 * crack_reach, 20 * crack_reach};

class InsideFinder {
 public:
  InsideFinder(FaceSet faces, const EdgeTable& edges, ShellSet& set)
      : faces_(std::move(faces)),
        is_in_shell_(faces_.notes.size()),
        edges_(edges),
        set_(set),
        room_(1'000'000 + 20 * faces_.triangles.size()) {
    for (const FaceNote& note : faces_.notes) given_shells_.push_back(note.open_shell);
  }

  /// Closes what the open patches enclose rim to rim.
  void close_cracks() {
    patches_ = find_patches(set_.vertices, faces_, edges_, Seeds::suspects);
    for (const double reach : joining_reaches) {
      join_rims(set_.vertices, patches_, reach);
      retire_closed_patches();
    }
    Vector<Index> doubtful = zip_rims(set_, faces_.triangles, patches_, cap_reach);
    retire_closed_patches();
    // A patch that is narrower than a crack has lost its rim, and its neighbours meet without it.
    retire([&](Index i) { return patches_[i].rim.empty(); });
    find_cracked_groups();
    append(doubtful, close_pinholes());
    for (FaceNote& note : faces_.notes) note.is_suspect = note.open_shell != no_index;
    for (const Index face : doubtful) faces_.notes[face].is_suspect = true;
  }

  void close_holes() {
    // A cap that is nearly as large as the patches around it would only double a loose face.
    add_hole_caps(set_.vertices, patches_, 0.75);
    retire_closed_patches();
    const double size = norm(bounding_box(set_.vertices).size());
    for (const double reach : filling_reaches) {
      if (reach > size / 8 || patches_.size() < 2) break;
      join_rims(set_.vertices, patches_, reach);
      retire_closed_patches();
    }
    add_hole_caps(set_.vertices, patches_, infinity);
    retire_closed_patches();
    // The caps that enclosed nothing must not hide the openings.
    std::erase_if(patches_, [](const MeshPatch& patch) { return patch.faces.empty(); });
  }

  /// Closes what patches enclose by passing through each other, or by ending on a face. With
  /// `suspects_all`, that includes the voids between closed shells.
  void close_meetings(bool suspects_all) {
    std::optional<FaceSet> cut;
    if (suspects_all) {
      FaceSet all = faces_;
      for (FaceNote& note : all.notes) note.is_suspect = true;
      cut = cut_where_faces_meet(set_.vertices, all, edges_);
    }
    const bool has_suspects = std::ranges::any_of(faces_.notes, &FaceNote::is_suspect);
    if (suspects_all && !cut) set_.leaks.has_given_up = true;
    if (!cut && has_suspects) cut = cut_where_faces_meet(set_.vertices, faces_, edges_);
    if (!cut && has_suspects) set_.leaks.has_given_up = true;
    if (!cut || cut->seams.empty()) return;
    patches_ = find_patches(set_.vertices, *cut, EdgeTable(cut->triangles), Seeds::all);
    std::erase_if(patches_, [](const MeshPatch& patch) {
      return patch.rim.empty() && patch.note.open_shell == no_index;
    });
    for (const double reach : joining_reaches) join_rims(set_.vertices, patches_, reach);
    add_closed_shells();
  }

  /// Lets a flood decide about the cracked faces whose rims the steps before could not match.
  void flood_the_rest() {
    std::set<Index> open_shells;
    for (const MeshPatch& patch : patches_) open_shells.insert(patch.note.open_shell);
    // A face that lost its rim has left its open shell without joining a closed one.
    const auto is_left = [&](Index face) {
      const Index shell = faces_.notes[face].open_shell;
      return !is_in_shell_[face] && (shell == no_index || open_shells.contains(shell));
    };
    for (Vector<Index>& group : groups_)
      keep_faces_to_flood(set_, faces_.triangles, is_left, group);
    std::erase_if(groups_, [](const Vector<Index>& group) { return group.empty(); });
    if (groups_.empty()) return;
    const Vector<bool> encloses = flood_from_outside(faces_.triangles, groups_, set_, caps_);
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      for (const Index face : groups_[i]) {
        if (encloses[i]) open_shells.erase(given_shells_[face]);
      }
    }
    std::erase_if(patches_,
                  [&](const MeshPatch& p) { return !open_shells.contains(p.note.open_shell); });
  }

  /// Returns the caps that are wide enough to matter.
  Vector<Triangle> finish(double weld_distance) {
    find_leaks(set_.vertices, patches_, set_.leaks);
    // A T-junction's caps have next to no width, so it is enough to thicken the faces beside them.
    // Caps may lie against each other, which the factor allows for.
    constexpr double stacking = 8;
    std::erase_if(caps_, [&](const Triangle& cap) {
      const double thickening = stacking * width_of(set_.vertices, cap);
      if (thickening > weld_distance) return false;
      set_.weld_error = greater(set_.weld_error, thickening);
      return true;
    });
    for (Triangle& cap : caps_) std::ranges::sort(cap);
    std::ranges::sort(caps_);
    caps_.erase(std::unique(caps_.begin(), caps_.end()), caps_.end());
    return std::move(caps_);
  }

 private:
  /// Until `close_cracks` ends, the suspects are all faces of open shells.
  void find_cracked_groups() {
    bool is_any_left = false;
    for (Index i = 0; i < faces_.notes.size(); ++i)
      is_any_left = is_any_left || (faces_.notes[i].is_suspect && !is_in_shell_[i]);
    if (!is_any_left) return;
    const auto groups = cracked_groups(set_.vertices, faces_, edges_);
    if (groups) groups_ = *groups;
    if (!groups) set_.leaks.has_given_up = true;
  }

  /// A mesh that is whole but for a few tiny holes needs no flood, whose shell is far heavier.
  /// Returns what `zip_rims` does.
  Vector<Index> close_pinholes() {
    Vector<bool> is_nearly_whole(faces_.notes.size());
    for (const Vector<Index>& group : groups_) {
      const std::size_t on_rims = std::ranges::count_if(group, [&](Index face) {
        return std::max({edges_.twin(3 * face), edges_.twin(3 * face + 1),
                         edges_.twin(3 * face + 2)}) == no_index;
      });
      for (const Index face : group) is_nearly_whole[face] = 10 * on_rims < group.size();
    }
    const auto rest = std::stable_partition(
        patches_.begin(), patches_.end(),
        [&](const MeshPatch& patch) { return !is_nearly_whole[patch.members[0]]; });
    Vector<MeshPatch> chosen(std::make_move_iterator(rest),
                             std::make_move_iterator(patches_.end()));
    patches_.erase(rest, patches_.end());
    const Vector<Index> doubtful = zip_rims(set_, faces_.triangles, chosen, wide_reach);
    std::ranges::move(chosen, std::back_inserter(patches_));
    retire_closed_patches();
    retire([&](Index i) { return patches_[i].rim.empty(); });
    return doubtful;
  }

  /// Returns, for each patch, whether it is in one of the shells.
  Vector<bool> add_closed_shells() {
    check_interruption();
    Vector<bool> is_closed(patches_.size());
    for (const Vector<Index>& members : closed_patch_sets(patches_)) {
      std::size_t size = 0;
      for (const Index i : members) size += patches_[i].faces.size() + patches_[i].caps.size();
      const auto is_suspect = [&](Index i) { return patches_[i].note.is_suspect; };
      if (std::ranges::none_of(members, is_suspect)) continue;
      if (size > room_) {
        set_.leaks.has_given_up = true;
        continue;
      }
      std::optional<MendedShell> mended = shell_of_patches(set_.vertices, patches_, members);
      if (!mended) continue;
      room_ -= size;
      set_.shells.push_back(std::move(mended->shell));
      append(caps_, mended->caps);
      for (const Index i : members) {
        is_closed[i] = true;
        patches_[i].note.open_shell = no_index;
      }
    }
    return is_closed;
  }

  void retire_closed_patches() {
    const Vector<bool> is_closed = add_closed_shells();
    for (Index i = 0; i < patches_.size(); ++i) {
      for (const Index member : patches_[i].members) is_in_shell_[member] = is_closed[i];
    }
    retire([&](Index i) { return is_closed[i]; });
  }

  template <class Test>
  void retire(const Test& is_done) {
    Vector<MeshPatch> open;
    for (Index i = 0; i < patches_.size(); ++i) {
      if (!is_done(i)) {
        open.push_back(std::move(patches_[i]));
        continue;
      }
      for (const Index member : patches_[i].members) faces_.notes[member].open_shell = no_index;
    }
    patches_ = std::move(open);
  }

  FaceSet faces_;
  Vector<Index> given_shells_;  ///< The open shell of each face, before any was closed.
  Vector<bool> is_in_shell_;    ///< Says for each face whether it is in a closed shell.
  const EdgeTable& edges_;
  ShellSet& set_;
  std::size_t room_;  ///< For triangles in shells, which may share patches many times over.
  Vector<MeshPatch> patches_;
  Vector<Vector<Index>> groups_;  ///< The faces of each seem to be a cracked solid.
  Vector<Triangle> caps_;
};

}  // namespace

Vector<Triangle> add_insides(const WeldedMesh& mesh, View<Index> open_shell_of, bool fills_holes,
                             double weld_distance, ShellSet& set) {
  FaceSet faces{mesh.triangles, {}};
  for (Index i = 0; i < mesh.triangles.size(); ++i)
    faces.notes.push_back({open_shell_of[i], open_shell_of[i] != no_index, mesh.two_sided[i]});
  const bool may_have_voids = fills_holes && set.shells.size() > 1;
  if (!may_have_voids && std::ranges::none_of(faces.notes, &FaceNote::is_suspect)) return {};
  InsideFinder finder(std::move(faces), mesh.edges, set);
  finder.close_cracks();
  if (fills_holes) finder.close_holes();
  finder.close_meetings(may_have_voids);
  finder.flood_the_rest();
  return finder.finish(weld_distance);
}

}  // namespace clearway::detail
