# Gears are heated one at a time in an induction coil, then shrunk on their shafts.
# oven.yaml is the same cell with a batch oven. Prices and handling times are illustrative.
#
#   linesim new oven
#   linesim compare oven.yaml induction.yaml
format: 1
name: Gears from an induction heater

parts:
  shaft: {shape: shaft, diameter: 80 mm, length: 450 mm, material: steel}
  gear:  {shape: ring, bore: 80 mm, outer: 160 mm, length: 60 mm, material: hardened_steel} # 220 °C at most

joints:
  seat: {outer: gear, inner: shaft, fit: H7/s6, clearance: 70 µm}

equipment:
  shafts: {type: storage}
  gears:  {type: storage}
  heater:
    type: heater
    inductor: encircling    # sets a typical efficiency and cos φ; try `yoke`
    power: 8 kW             # from the grid
    idle_power: 0.2 kW
    cost_per_hour: 3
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
    - {at: heater, via: robot}
    - {at: stand, via: robot}

costs: {currency: EUR, electricity_per_kwh: 0.22, reactive_per_kvarh: 0.02} # illustrative

run: {duration: 80 h, warmup: 8 h, replications: 5, seed: 1}
