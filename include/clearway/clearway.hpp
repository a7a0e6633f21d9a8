// All of Clearway's C++ interface. It needs Eigen's headers and no others.
#pragma once

#include "clearway/configuration_space.hpp"
#include "clearway/error.hpp"
#include "clearway/live_space.hpp"
#include "clearway/ompl.hpp"
#include "clearway/plan.hpp"
#include "clearway/planar.hpp"
#include "clearway/polygons.hpp"
#include "clearway/polytopes.hpp"
#include "clearway/pose.hpp"
#include "clearway/problem.hpp"
#include "clearway/robot_space.hpp"
#include "clearway/scene.hpp"
#include "clearway/solids.hpp"
#include "clearway/support.hpp"
#include "clearway/surfaces.hpp"
#include "clearway/system.hpp"
