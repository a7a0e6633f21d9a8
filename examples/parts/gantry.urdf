<?xml version="1.0"?>
<!-- A palletizing gantry. Its suction plate is at (x, y, z), and turns about the vertical. The flange there points down. -->
<robot name="gantry">
  <link name="rails">
    <collision><origin xyz="0 0.95 1.9"/><geometry><box size="2.6 0.1 0.1"/></geometry></collision>
    <collision><origin xyz="0 -0.95 1.9"/><geometry><box size="2.6 0.1 0.1"/></geometry></collision>
  </link>
  <link name="bridge">
    <collision><origin xyz="-0.17 0 2.01"/><geometry><box size="0.12 2 0.12"/></geometry></collision>
  </link>
  <link name="carriage">
    <collision><origin xyz="-0.08 0 2.01"/><geometry><box size="0.06 0.24 0.3"/></geometry></collision>
  </link>
  <link name="mast">
    <collision><origin xyz="0 0 1.05"/><geometry><box size="0.09 0.09 2"/></geometry></collision>
  </link>
  <link name="plate">
    <collision><origin xyz="0 0 0.02"/><geometry><box size="0.3 0.2 0.04"/></geometry></collision>
  </link>
  <link name="flange"/>
  <joint name="x" type="prismatic">
    <parent link="rails"/><child link="bridge"/><axis xyz="1 0 0"/>
    <limit lower="-1" upper="1" effort="800" velocity="2"/>
  </joint>
  <joint name="y" type="prismatic">
    <parent link="bridge"/><child link="carriage"/><axis xyz="0 1 0"/>
    <limit lower="-0.6" upper="0.6" effort="500" velocity="1.5"/>
  </joint>
  <joint name="z" type="prismatic">
    <parent link="carriage"/><child link="mast"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="1.5" effort="500" velocity="1"/>
  </joint>
  <joint name="turn" type="revolute">
    <parent link="mast"/><child link="plate"/><axis xyz="0 0 1"/>
    <limit lower="-3.2" upper="3.2" effort="40" velocity="3"/>
  </joint>
  <joint name="mount" type="fixed">
    <parent link="plate"/><child link="flange"/><origin rpy="3.141592653589793 0 0"/>
  </joint>
</robot>
