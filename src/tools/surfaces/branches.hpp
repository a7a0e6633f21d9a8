// Makes whole branches of the tracks that the tracers return: each stretch once, and joined across
// the points at which tracing stops.
#pragma once

#include "tools/surfaces/track.hpp"

namespace clearway::detail {

class Branches {
 public:
  explicit Branches(const SurfacePair& pair) : pair_(pair) {}

  /// Whether a track passes the junction, as nearly as its place is known.
  bool passes(const Junction& junction) const;
  /// Whether a curve of contact passes within `reach`, or so near that nothing parts the two.
  bool touches_near(const Junction& junction, double reach) const;

  /// Keeps what no earlier track has. Returns false if it is no more than a point.
  bool add(Track track);

  /// Joins them, and says of each whether it is tangent and whether it is finished.
  Vector<Track> finish();

 private:
  bool covers(const TrackPoint& point) const;
  void draw_back_end(Track& track) const;
  void cut_overrun(Track& track) const;
  void end_at_pole(Track& track) const;
  void end_at_edge(Track& track) const;
  bool lies_on_both(const TrackPoint& from, const TrackPoint& to) const;
  bool join_nearest_ends();
  bool is_at_edge(const Junction& junction) const;
  bool is_true_end(const Track& track) const;

  const SurfacePair& pair_;
  Vector<Track> tracks_;
};

}  // namespace clearway::detail
