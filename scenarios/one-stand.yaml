# The monograph's cell on one stand: the same 360 s cycle with one stand fewer.
#
# The load factors of the two stands add up to less than 1, so one stand can do the work of both.
# `linesim compare two-stands.yaml one-stand.yaml` puts the two side by side.
extends: two-stands.yaml  # only what differs is stated below
name: Gear shaft on one stand

equipment:
  stand-1: null  # null removes a key
  stand-2: null
  stand: {type: stand}
  crane:
    program:
      - {part: gear, to: heater}
      - {part: shaft, to: stand}
      - {part: gear, to: stand}
      - {part: bearing, to: heater}
      - {part: bearing, to: stand, empty: 8 s}
      - {part: bearing, to: heater}
      - {part: bearing, to: stand, empty: 8 s}
      - {part: shaft, to: finished}

routes:
  shaft:
    - {at: shafts}
    - {at: stand, via: crane, join: gear-seat, time: 40 s}
    - {at: stand, join: bearing-1, time: 20 s}
    - {at: stand, join: bearing-2, time: 35 s}
    - {at: finished, via: crane, carry: 9 s}
  gear:
    - {at: gears}
    - {at: heater, via: crane, time: 100 s}
    - {at: stand, via: crane}
  bearing:
    - {at: bearings}
    - {at: heater, via: crane, time: 60 s}
    - {at: stand, via: crane}
