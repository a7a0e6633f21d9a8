// The expected answers of the real workcells.
#pragma once

#include <functional>

#include "clearway/clearway.hpp"

namespace clearway::testing {

Problem shared_problem(const std::string& name);

/// Answers a batch: the points, and how many of them make one query.
using Answerer =
    std::function<std::vector<Contact>(const std::vector<Eigen::Vector3d>&, std::size_t)>;

void expect_shared_answers(const std::string& name, const ConfigurationSpace& space,
                           const Answerer& answer);

}  // namespace clearway::testing
