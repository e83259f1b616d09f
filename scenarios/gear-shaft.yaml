# The main example: a gear and two bearings shrunk onto a shaft, heated by the thermal model.
#
# The gear goes on first. The shaft then cools on a conveyor, because a warm shaft needs hotter
# bearings and a bearing must not exceed 125 °C. One robot serves both heaters and both stands.
#
#   linesim check gear-shaft.yaml
#   linesim run gear-shaft.yaml --open
#   linesim run gear-shaft.yaml --set 'equipment.gear-heater.power=20 kW'
format: 1
name: Gear shaft line

parts:
  # A stepped shaft: the gear sits on 120 mm, and the bearings on 110 mm.
  shaft: {shape: shaft, diameter: 120 mm, seats: [110 mm], length: 700 mm, material: steel}
  gear: {shape: ring, bore: 120 mm, outer: 220 mm, length: 80 mm, material: hardened_steel}
  # The inner ring of a cylindrical roller bearing, which is mounted by itself.
  bearing: {shape: ring, bore: 110 mm, outer: 132.5 mm, length: 38 mm, material: bearing_steel}

joints:
  # With the strategy n_max, the default, every part is heated for the tightest fit that the drawing allows.
  gear-seat: {outer: gear, inner: shaft, fit: H7/s6}
  # A bearing's bore is not an ISO hole, so its interference is given: 0/-20 µm on a k5 seat.
  bearing-1: {outer: bearing, inner: shaft, interference: {min: 3 µm, max: 38 µm}, clearance: 35 µm}
  bearing-2: {outer: bearing, inner: shaft, interference: {min: 3 µm, max: 38 µm}, clearance: 35 µm}

equipment:
  robot: {type: transporter, loaded: 9 s, empty: 5 s, power: 1.5 kW}
  shafts: {type: storage}
  gears: {type: storage}
  bearings: {type: storage}
  gear-heater: {type: heater, power: 10 kW, efficiency: 0.7, idle_power: 0.2 kW}
  bearing-heater: {type: heater, power: 2 kW, inductor: yoke}
  gear-stand: {type: stand}
  belt: {type: conveyor, length: 12 m, speed: 0.3 m/min, pitch: 0.5 m, power: 0.25 kW}
  bearing-stand: {type: stand}
  finished: {type: storage}

routes:
  shaft:
    - {at: shafts}
    # `time` is the mounting. The stand is then held until the parts grip, which the model calculates.
    - {at: gear-stand, via: robot, join: gear-seat, time: {dist: triangular, min: 10 s, mode: 14 s, max: 25 s}}
    - {at: belt, via: robot}
    - {at: bearing-stand, join: bearing-1, time: {dist: triangular, min: 6 s, mode: 8 s, max: 14 s}}
    - {at: bearing-stand, time: 12 s}  # turn the shaft over
    - {at: bearing-stand, join: bearing-2, time: {dist: triangular, min: 6 s, mode: 8 s, max: 14 s}}
    - {at: finished, via: robot}
  gear:
    - {at: gears}
    - {at: gear-heater, via: robot}  # no `time`: it follows from the fit, the mass and the power
    - {at: gear-stand, via: robot}
  bearing:  # one route serves both bearings
    - {at: bearings}
    - {at: bearing-heater}  # with no `via` the move takes no time: a chute feeds it
    - {at: bearing-stand, via: robot}

costs: {currency: EUR, electricity_per_kwh: 0.20}  # an illustrative price

# A short run, measured after the belt has filled. For a decision, use 40 h and 10 replications.
run: {duration: 5 h, warmup: 1 h, replications: 3, seed: 1}
