<robot name="r">
  <link name="base"><collision><geometry><cylinder radius="0.1" length="0.2"/></geometry></collision></link>
  <link name="arm"><collision><origin xyz="0.2 0 0"/><geometry><box size="0.4 0.1 0.1"/></geometry></collision></link>
  <link name="elbow"/>
  <link name="tool"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
  <joint name="a" type="continuous"><parent link="base"/><child link="arm"/><origin xyz="0 0 0.2"/><axis xyz="0 0 1"/></joint>
  <joint name="b" type="revolute"><parent link="arm"/><child link="elbow"/><origin xyz="0.4 0 0" rpy="0 0.1 0"/><limit lower="-1" upper="1" velocity="2" effort="1"/><mimic joint="a" multiplier="-0.5" offset="0.1"/></joint>
  <joint name="c" type="prismatic"><parent link="elbow"/><child link="tool"/><axis xyz="1 0 1"/><limit lower="0" upper="0.3" velocity="1" effort="1"/></joint>
</robot>
