// The structs of the geometry tools, as the dataclasses of clearway/_tools.py.
#pragma once

#include "clearway/planar.hpp"
#include "clearway/polygons.hpp"
#include "clearway/polytopes.hpp"
#include "clearway/support.hpp"
#include "clearway/surfaces.hpp"
#include "records.hpp"

namespace clearway::python {

CLEARWAY_RECORD(Point, CLEARWAY_FIELD(at));
CLEARWAY_RECORD(Segment, visit("start", value.from), visit("end", value.to));
CLEARWAY_RECORD(Line, CLEARWAY_FIELD(point), CLEARWAY_FIELD(direction));
CLEARWAY_RECORD(Ray, CLEARWAY_FIELD(point), CLEARWAY_FIELD(direction));
CLEARWAY_RECORD(Arc, CLEARWAY_FIELD(center), CLEARWAY_FIELD(radius), CLEARWAY_FIELD(start),
                CLEARWAY_FIELD(sweep));
CLEARWAY_RECORD(Ellipse, CLEARWAY_FIELD(center), CLEARWAY_FIELD(radii), CLEARWAY_FIELD(rotation),
                CLEARWAY_FIELD(start), CLEARWAY_FIELD(sweep));
CLEARWAY_RECORD(BezierCurve, CLEARWAY_FIELD(points));
CLEARWAY_RECORD(CurveHit, CLEARWAY_FIELD(t), CLEARWAY_FIELD(point), CLEARWAY_FIELD(tangent));
CLEARWAY_RECORD(Intersections, CLEARWAY_FIELD(hits), CLEARWAY_FIELD(overlaps));
CLEARWAY_RECORD(ZoneVisit, CLEARWAY_FIELD(entry), CLEARWAY_FIELD(exit));
CLEARWAY_RECORD(Bite, CLEARWAY_FIELD(distance), CLEARWAY_FIELD(on_a), CLEARWAY_FIELD(on_b),
                CLEARWAY_FIELD(gap));
CLEARWAY_RECORD(Datum, CLEARWAY_FIELD(point), CLEARWAY_FIELD(radius));
CLEARWAY_RECORD(Support, CLEARWAY_FIELD(ratio), CLEARWAY_FIELD(suitable), CLEARWAY_FIELD(primary),
                CLEARWAY_FIELD(normal), CLEARWAY_FIELD(added), CLEARWAY_FIELD(part_hull),
                CLEARWAY_FIELD(datum_hull), CLEARWAY_FIELD(footprints));

CLEARWAY_RECORD(PairCounts, CLEARWAY_FIELD(all), CLEARWAY_FIELD(wrong_dimension),
                CLEARWAY_FIELD(concave_or_flat), CLEARWAY_FIELD(parallel),
                CLEARWAY_FIELD(cones_apart), CLEARWAY_FIELD(hidden), CLEARWAY_FIELD(on_boundary));
CLEARWAY_RECORD(Polyhedron, CLEARWAY_FIELD(mesh), CLEARWAY_FIELD(volume), CLEARWAY_FIELD(shells),
                CLEARWAY_FIELD(pairs));
CLEARWAY_RECORD(Polygon, CLEARWAY_FIELD(outline), CLEARWAY_FIELD(holes));
CLEARWAY_RECORD(ConvexCell, CLEARWAY_FIELD(normals), CLEARWAY_FIELD(offsets),
                CLEARWAY_FIELD(vertices));
CLEARWAY_RECORD(CellUnion, CLEARWAY_FIELD(cells));

CLEARWAY_RECORD(NurbsPatch, CLEARWAY_FIELD(points), CLEARWAY_FIELD(weights),
                CLEARWAY_FIELD(degrees), CLEARWAY_FIELD(knots), CLEARWAY_FIELD(flip));
CLEARWAY_RECORD(NurbsCurve, CLEARWAY_FIELD(points), CLEARWAY_FIELD(weights), CLEARWAY_FIELD(degree),
                CLEARWAY_FIELD(knots));
CLEARWAY_RECORD(SurfacePoint, CLEARWAY_FIELD(point), CLEARWAY_FIELD(du), CLEARWAY_FIELD(dv));
CLEARWAY_RECORD(SeamPoint, CLEARWAY_FIELD(point), CLEARWAY_FIELD(uv_a), CLEARWAY_FIELD(uv_b));
CLEARWAY_RECORD(SeamBranch, CLEARWAY_FIELD(points), CLEARWAY_FIELD(spline), CLEARWAY_FIELD(closed),
                CLEARWAY_FIELD(tangent), CLEARWAY_FIELD(finished));
CLEARWAY_RECORD(Seam, CLEARWAY_FIELD(branches), CLEARWAY_FIELD(tangent_points),
                CLEARWAY_FIELD(overlaps), CLEARWAY_FIELD(tested_pairs), CLEARWAY_FIELD(leaf_pairs));
CLEARWAY_RECORD(FilletSection, CLEARWAY_FIELD(center), CLEARWAY_FIELD(radius), CLEARWAY_FIELD(on_a),
                CLEARWAY_FIELD(on_b));

}  // namespace clearway::python
