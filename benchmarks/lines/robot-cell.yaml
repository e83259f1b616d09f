# One robot on call makes all four moves of a unit.
name: Robot cell

joints:
  seat: {outer: ring, inner: shaft}

equipment:
  robot: {type: transporter, loaded: 9 s, empty: 5 s}
  rings: {type: storage}
  shafts: {type: storage}
  heater: {type: heater, power: 10 kW}
  stand: {type: stand}
  finished: {type: storage}

routes:
  ring:
    - {at: rings}
    - {at: heater, via: robot, time: {dist: triangular, min: 50 s, mode: 60 s, max: 70 s}}
    - {at: stand, via: robot}
  shaft:
    - {at: shafts}
    - {at: stand, via: robot, join: seat, time: {dist: triangular, min: 20 s, mode: 30 s, max: 40 s}}
    - {at: finished, via: robot}
