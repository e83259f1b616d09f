# A repair shop pulls the inner rings of two worn roller bearings off each axle.
# Nobody knows a ring's interference, so the coil heats until the ring slides. Times are illustrative.
#
# The axle draws heat from the ring, so the coil must be quick. See what a weaker one does:
#   linesim check repair-shop.yaml --set 'equipment.coil.power=8 kW'
format: 1
name: Bearing repair shop

materials:
  # The old rings are scrap, so they may exceed the 125 °C limit of a bearing that will be used again.
  worn_bearing: {like: bearing_steel, max_temperature: 250 °C}

parts:
  axle: {shape: shaft, diameter: 130 mm, length: 2200 mm, material: steel}
  ring: {shape: ring, bore: 130 mm, outer: 158 mm, length: 80 mm, material: worn_bearing}

joints:
  left_bearing: &bearing_seat
    outer: ring
    inner: axle
    interference: {min: 30 µm, max: 80 µm}
    release_clearance: 30 µm        # the ring slides once the clearance is this large
  right_bearing: *bearing_seat

equipment:
  yard:      {type: storage}
  washer:    {type: machine, power: 12 kW}
  coil:      {type: heater, inductor: encircling, power: 30 kW, idle_power: 0.3 kW} # a yoke cannot dismantle
  turntable: {type: machine}
  test_bay:  {type: machine, power: 1 kW}
  hoist:     {type: transporter, loaded: 40 s, empty: 20 s}
  scrap_bin: {type: storage}
  repaired:  {type: storage}

routes:
  axle:
    - {at: yard}
    - {at: washer, via: hoist, time: 4 min}
    - {at: coil, via: hoist, split: left_bearing}
    - {at: turntable, via: hoist, time: 30 s} # turn the axle end for end
    - {at: coil, via: hoist, split: right_bearing}
    - {at: test_bay, via: hoist, time: {dist: lognormal, mean: 5 min, sd: 1.5 min}, scrap: 0.02} # cracks
    - {at: repaired, via: hoist}
  ring:                             # the route of a removed part starts where it comes off
    - {at: coil}
    - {at: scrap_bin}

release:
  axle: {every: {dist: exponential, mean: 10 min}}

run: {duration: 160 h, warmup: 8 h, replications: 5, seed: 1}
