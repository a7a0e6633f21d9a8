<?xml version="1.0"?>
<package format="3">
  <name>clearway</name>
  <version>0.1.0</version>
  <description>Plans motions of a robot gripper among obstacles, with no sampling.</description>
  <!-- The format needs an address, and the project has none. -->
  <maintainer email="maintainers@clearway.invalid">The Clearway project</maintainer>
  <license>BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>
  <!-- Highway, LibLZF and three.js have no rosdep key. scripts/install-dependencies installs all,
       and the optional libsdformat 12. -->
  <depend>eigen</depend>
  <depend>libboost-filesystem-dev</depend>
  <depend>libboost-serialization-dev</depend>
  <depend>libboost-system-dev</depend>
  <depend>libconsole-bridge-dev</depend>
  <depend>libdraco-dev</depend>
  <depend>libomp-dev</depend>
  <depend>libpng-dev</depend>
  <depend>libqhull</depend>
  <depend>ompl</depend>
  <depend>opencascade</depend>
  <depend>opende</depend>
  <depend>pugixml-dev</depend>
  <depend>urdfdom</depend>
  <depend>yaml-cpp</depend>
  <build_depend>cli11</build_depend>
  <build_depend>libnanoflann-dev</build_depend>
  <build_depend>libxxhash-dev</build_depend>
  <build_depend>nlohmann-json-dev</build_depend>
  <exec_depend>xacro</exec_depend>
  <test_depend>benchmark</test_depend>
  <test_depend>bullet</test_depend>
  <test_depend>cgal</test_depend>
  <test_depend>libfcl-dev</test_depend>
  <test_depend>libgmock-dev</test_depend>
  <test_depend>libgtest-dev</test_depend>
  <test_depend>liboctomap-dev</test_depend>
  <test_depend>liborocos-kdl-dev</test_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
