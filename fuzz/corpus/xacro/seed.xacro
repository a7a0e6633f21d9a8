Fparts
Wxacro: a remark
Mpost
X<robot name="r" version="1.2"><link name="base"><shine/></link>
<link name="arm"><collision><origin xyz="1 0 0" quat_xyzw="0 0 0 1"/><geometry><capsule radius="0.1" length="1"/></geometry></collision></link>
<joint name="j" type="revolute"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/>
<limit lower="0" upper="2" jerk="9"/><safety_controller soft_lower_limit="0.1"/></joint></robot>
