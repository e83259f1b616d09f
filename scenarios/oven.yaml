# Gears are warmed twelve at a time in a convection oven, then shrunk on their shafts.
# induction.yaml is the same cell with an induction heater. Prices and handling times are illustrative.
#
#   linesim new induction
#   linesim compare oven.yaml induction.yaml
format: 1
name: Gears from an oven

parts:
  shaft: {shape: shaft, diameter: 80 mm, length: 450 mm, material: steel}
  gear:  {shape: ring, bore: 80 mm, outer: 160 mm, length: 60 mm, material: hardened_steel} # 220 °C at most

joints:
  seat: {outer: gear, inner: shaft, fit: H7/s6, clearance: 70 µm}

equipment:
  shafts: {type: storage}
  gears:  {type: storage}
  oven:
    type: furnace
    batch: 12
    max_wait: 10 min        # after this wait, start even if the oven is not full
    temperature: 215 °C     # under the gear's limit, so that one left inside keeps its hardness
    heat_transfer: 40 W/m2K # with a fan; an oil bath has about ten times as much
    power: 9 kW
    idle_power: 1.5 kW      # lost through the walls and the door
    cost_per_hour: 1.5
  robot:  {type: transporter, loaded: 12 s, empty: 8 s}
  stand:  {type: stand, cost_per_hour: 4}
  done:   {type: storage}

routes:
  shaft:
    - {at: shafts}
    - {at: stand, via: robot, join: seat, time: {dist: triangular, min: 8 s, mode: 10 s, max: 15 s}}
    - {at: done, via: robot}
  gear:
    - {at: gears}
    - {at: oven, via: robot}
    - {at: stand, via: robot}

costs: {currency: EUR, electricity_per_kwh: 0.22, reactive_per_kvarh: 0.02} # illustrative

run: {duration: 80 h, warmup: 8 h, replications: 5, seed: 1}
