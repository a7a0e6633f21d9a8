#include "util/parallel.hpp"

#include <omp.h>
#include <pthread.h>

namespace clearway::detail {
namespace {

// A forked child has only the thread that forked, and would wait for good for that thread's team.
// So the team is let go first. Each process then starts a new one when it needs it.
[[maybe_unused]] const int fork_handler =
    pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);

}  // namespace

int thread_count(int requested) { return requested > 0 ? requested : omp_get_max_threads(); }

}  // namespace clearway::detail
