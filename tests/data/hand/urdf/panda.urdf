<?xml version="1.0"?>
<!-- Boxes that stand in for the tutorial's hand where its public files are absent. -->
<robot name="hand">
  <link name="panda_hand">
    <collision><origin xyz="0 0 0.02"/><geometry><box size="0.06 0.2 0.09"/></geometry></collision>
  </link>
  <link name="finger">
    <collision><origin xyz="0 0.01 0.087"/><geometry><box size="0.02 0.02 0.05"/></geometry></collision>
  </link>
  <joint name="panda_finger_joint1" type="prismatic">
    <parent link="panda_hand"/>
    <child link="finger"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" effort="1" velocity="1"/>
  </joint>
</robot>
