// Opens what `clearway build` saved. It links clearway::core alone, as a controller may.
#include <clearway/configuration_space.hpp>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: saved_space SPACE.cws\n";
    return 2;
  }
  try {
    const auto space = clearway::ConfigurationSpace::load(argv[1]);
    const Eigen::Vector3d centre = (space.bounds().min + space.bounds().max) / 2;
    if (space.is_free(centre)) {
      std::cout << "the centre is free, with " << space.free_travel(centre, {0, 0, -1})
                << " m of room below\n";
    } else {
      std::cout << "the centre is " << space.penetration(centre).depth << " m from free space\n";
    }
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 2;
  }
}
