<?xml version="1.0"?>
<!-- An arm of six joints and 1 m of reach, with a two-finger gripper. At zero it points straight up. -->
<robot name="arm">
  <link name="base">
    <collision><origin xyz="0 0 0.075"/><geometry><cylinder radius="0.08" length="0.15"/></geometry></collision>
  </link>
  <link name="turret">
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.07" length="0.16"/></geometry></collision>
  </link>
  <link name="upper_arm">
    <collision><origin xyz="0 0.11 0.21"/><geometry><box size="0.08 0.08 0.5"/></geometry></collision>
  </link>
  <link name="forearm">
    <collision><origin xyz="0 0.015 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.05" length="0.11"/></geometry></collision>
    <collision><origin xyz="0 0 0.16"/><geometry><box size="0.07 0.07 0.32"/></geometry></collision>
  </link>
  <link name="wrist">
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.035" length="0.08"/></geometry></collision>
  </link>
  <link name="knuckle">
    <collision><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.03" length="0.06"/></geometry></collision>
  </link>
  <link name="palm">
    <collision><origin xyz="0 0 0.03"/><geometry><box size="0.05 0.14 0.06"/></geometry></collision>
  </link>
  <link name="left_finger">
    <collision><origin xyz="0 0.005 0.04"/><geometry><box size="0.02 0.01 0.08"/></geometry></collision>
  </link>
  <link name="right_finger">
    <collision><origin xyz="0 -0.005 0.04"/><geometry><box size="0.02 0.01 0.08"/></geometry></collision>
  </link>
  <joint name="pan" type="revolute">
    <parent link="base"/><child link="turret"/><origin xyz="0 0 0.15"/><axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="150" velocity="2"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/><child link="upper_arm"/><origin xyz="0 0 0.1"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="150" velocity="2"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0 0 0.42"/><axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="2.8" effort="100" velocity="2.5"/>
  </joint>
  <joint name="roll" type="revolute">
    <parent link="forearm"/><child link="wrist"/><origin xyz="0 0 0.32"/><axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="30" velocity="3"/>
  </joint>
  <joint name="bend" type="revolute">
    <parent link="wrist"/><child link="knuckle"/><origin xyz="0 0 0.08"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="30" velocity="3"/>
  </joint>
  <joint name="twist" type="continuous">
    <parent link="knuckle"/><child link="palm"/><origin xyz="0 0 0.08"/><axis xyz="0 0 1"/>
    <limit effort="30" velocity="4"/>
  </joint>
  <joint name="left_slide" type="prismatic">
    <parent link="palm"/><child link="left_finger"/><origin xyz="0 0 0.06"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.05" effort="50" velocity="0.1"/>
  </joint>
  <joint name="right_slide" type="prismatic">
    <parent link="palm"/><child link="right_finger"/><origin xyz="0 0 0.06"/><axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.05" effort="50" velocity="0.1"/>
    <mimic joint="left_slide"/>
  </joint>
</robot>
