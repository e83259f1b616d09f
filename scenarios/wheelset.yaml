# A railway wheelset: a tyre is shrunk on each wheel centre, and two such wheels on an axle.
# The sizes are typical of a locomotive wheel; the handling times are illustrative.
#
# The hub heater divides its power among the wheel's zones so that the web does not yield. To see how:
#   linesim heat wheelset.yaml left_wheel --open
# Try heating the whole wheel evenly, and watch the energy per unit:
#   linesim run wheelset.yaml --set equipment.hub_heater.zones=whole
format: 1
name: Railway wheelset

parts:
  axle: {shape: shaft, diameter: 190 mm, length: 2200 mm, material: steel}
  tyre: {shape: ring, bore: 900 mm, outer: 1050 mm, length: 140 mm, material: steel}
  centre:
    shape: wheel
    material: steel
    bore: 190 mm
    sections:                       # from the bore outward; `to` is a diameter
      - {to: 300 mm, width: 180 mm} # hub
      - {to: 800 mm, width: 35 mm}  # web
      - {to: 900 mm, width: 110 mm} # rim

joints:
  tyre_seat:
    outer: tyre
    inner: centre
    interference: {min: 0.9 mm, max: 1.2 mm}
    clearance: din7190              # 0.9 mm, so that the crane can drop the tyre on
    contact_conductance: 120 W/K    # large seats conduct far less than the default; measure your own
  left_wheel: &wheel_seat
    outer: centre
    inner: axle
    interference: {min: 0.10 mm, max: 0.16 mm}
    clearance: 0.08 mm
  right_wheel: *wheel_seat

equipment:
  axles:       {type: storage}
  tyres:       {type: storage}
  centres:     {type: storage}
  tyre_heater: {type: heater, power: 90 kW, idle_power: 1 kW}
  tyre_stand:  {type: stand}
  cooling_bay: {type: storage, capacity: 8}
  hub_heater:  {type: heater, power: 50 kW, idle_power: 1 kW, zones: optimal}
  axle_stand:  {type: stand}
  crane:       {type: transporter, loaded: 60 s, empty: 30 s}
  dispatch:    {type: storage}

routes:
  axle:
    - {at: axles}
    - {at: axle_stand, via: crane, join: left_wheel, time: 40 s}
    - {at: axle_stand, time: 90 s}  # turn the axle over
    - {at: axle_stand, join: right_wheel, time: 40 s}
    - {at: dispatch, via: crane}
  centre:                           # one route makes the wheels for both ends
    - {at: centres}
    - {at: tyre_stand, via: crane, join: tyre_seat, time: 45 s}
    - {at: cooling_bay, via: crane, cool_to: 70 °C} # the retaining ring is checked by hand
    - {at: hub_heater, via: crane}
    - {at: axle_stand, via: crane}
  tyre:
    - {at: tyres}
    - {at: tyre_heater, via: crane}
    - {at: tyre_stand, via: crane}

run: {duration: 80 h, warmup: 8 h, replications: 5, seed: 1}
