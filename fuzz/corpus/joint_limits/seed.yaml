default_velocity_scaling_factor: 0.1
joint_limits:
  shoulder: {has_position_limits: true, min_position: !degrees -90, max_position: 2, max_velocity: 2}
  elbow:
    has_acceleration_limits: true
    max_acceleration: 4
    max_deceleration: -3
    has_jerk_limits: false
    max_jerk: 0
  absent: {}
