# The monograph's cell, with its printed times: a gear and two bearings, on two stands.
#
# Reznichenko §1.2. One crane and one heater serve both stands. The joints have no fits here,
# so every time is as given. The cycle comes out at 360 s, with the heater at work for 220 s of it.
# `linesim optimize two-stands.yaml --program crane --minimize cycle_time_s` finds a quicker order of moves.
format: 1
name: Gear shaft on two stands

joints:
  gear-seat: {outer: gear, inner: shaft}
  bearing-1: {outer: bearing, inner: shaft}
  bearing-2: {outer: bearing, inner: shaft}

equipment:
  crane:
    type: transporter
    loaded: 12 s
    empty: 8 s
    # The crane makes these moves in this order, and repeats. Without `program` it takes what is ready.
    program:
      - {part: gear, to: heater}
      - {part: shaft, to: stand-1}
      - {part: gear, to: stand-1}
      - {part: bearing, to: heater}
      - {part: shaft, to: stand-2}
      - {part: bearing, to: stand-2}
      - {part: bearing, to: heater}
      - {part: bearing, to: stand-2, empty: 8 s}  # it moves away while the bearing heats
      - {part: shaft, to: finished}
  shafts: {type: storage}
  gears: {type: storage}
  bearings: {type: storage}
  heater: {type: heater, power: 18 kW}
  stand-1: {type: stand}
  stand-2: {type: stand}
  finished: {type: storage}

routes:
  shaft:
    - {at: shafts}
    - {at: stand-1, via: crane, join: gear-seat, time: 40 s}
    - {at: stand-2, via: crane, join: bearing-1, time: 20 s}
    - {at: stand-2, join: bearing-2, time: 35 s}  # includes turning the shaft over
    - {at: finished, via: crane, carry: 9 s}
  gear:
    - {at: gears}
    - {at: heater, via: crane, time: 100 s}
    - {at: stand-1, via: crane}
  bearing:  # one route serves both bearings
    - {at: bearings}
    - {at: heater, via: crane, time: 60 s}
    - {at: stand-2, via: crane}

# This line is deterministic, so one replication is enough.
run: {duration: 40 h, warmup: 1 h, replications: 1}
