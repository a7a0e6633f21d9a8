<?xml version="1.0"?>
<robot name="two_finger_gripper">
  <link name="palm">
    <collision>
      <origin xyz="0 0 0.03"/>
      <geometry><box size="0.05 0.14 0.06"/></geometry>
    </collision>
  </link>
  <link name="left_finger">
    <collision>
      <origin xyz="0 0.005 0.04"/>
      <geometry><box size="0.02 0.01 0.08"/></geometry>
    </collision>
  </link>
  <link name="right_finger">
    <collision>
      <origin xyz="0 -0.005 0.04"/>
      <geometry><box size="0.02 0.01 0.08"/></geometry>
    </collision>
  </link>
  <joint name="left_slide" type="prismatic">
    <parent link="palm"/>
    <child link="left_finger"/>
    <origin xyz="0 0 0.06"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.05" effort="50" velocity="0.1"/>
  </joint>
  <joint name="right_slide" type="prismatic">
    <parent link="palm"/>
    <child link="right_finger"/>
    <origin xyz="0 0 0.06"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.05" effort="50" velocity="0.1"/>
    <mimic joint="left_slide"/>
  </joint>
</robot>
