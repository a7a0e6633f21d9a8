<?xml version="1.0" encoding="ISO-8859-1"?>
<robot name="r">
<link name="a"><collision><origin xyz="1 0 0" rpy="0 1 0"/><geometry><box size="1 2 3"/></geometry></collision></link>
<link name="b"><visual/><collision><geometry><cylinder radius="1" length="2"/></geometry></collision></link>
<link name="c"><collision><geometry><sphere radius="1"/></geometry></collision></link>
<joint name="j" type="continuous"><parent link="a"/><child link="b"/><axis xyz="0 0 1"/></joint>
<joint name="k" type="prismatic"><parent link="b"/><child link="c"/><limit lower="0" upper="1" effort="1" velocity="1"/><mimic joint="j" multiplier="2"/></joint>
</robot>
