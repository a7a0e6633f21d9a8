#include "tool_benchmarks.hpp"

#include <iostream>

int main(int argc, char** argv) {
  const std::string tool = argc > 1 ? argv[1] : "";
  try {
    if (tool == "solids" && argc > 2 && argc % 2 == 0) {
      clearway::bench::compare_solids(std::span(argv, argc).subspan(2));
    } else if (tool == "curves" && argc == 2) {
      clearway::bench::compare_curves();
    } else if (tool == "seams" && argc == 2) {
      clearway::bench::compare_seams();
    } else if (tool == "offsets" && argc == 2) {
      clearway::bench::compare_offsets();
    } else {
      std::cerr << "usage: clearway_bench_tools solids A B [A B]... | curves | seams | offsets\n";
      return 2;
    }
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "clearway_bench_tools: " << error.what() << "\n";
    return 2;
  }
}
