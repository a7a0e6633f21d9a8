<?xml version="1.0"?>
<package format="3">
  <name>clearway</name>
  <version>0.1.0</version>
  <description>Plans translations of a robot gripper among obstacles, with no sampling.</description>
  <!-- The format needs an address, and the project has none. -->
  <maintainer email="maintainers@clearway.invalid">The Clearway project</maintainer>
  <license>BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>
  <!-- Those that a ROS workspace may build itself. scripts/install-dependencies installs all. -->
  <depend>eigen</depend>
  <depend>ompl</depend>
  <depend>urdfdom</depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
