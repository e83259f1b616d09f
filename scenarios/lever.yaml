# A lever from a CAD drawing, heated only at its eye and shrunk on a torsion bar.
# The drawing and the times are illustrative.
#
# See how the eye heats and goes oval:
#   linesim heat lever.yaml --open
format: 1
name: Lever on a torsion bar

parts:
  bar: {shape: shaft, diameter: 70 mm, length: 900 mm, material: steel}
  lever:
    shape: plate
    material: steel
    bore: 70 mm                     # the drawing's circle of this diameter
    thickness: 40 mm
    outline: {file: lever.dxf}

joints:
  eye: {outer: lever, inner: bar, fit: H7/s6, clearance: 60 µm}

equipment:
  bars:   {type: storage}
  levers: {type: storage}
  heater: {type: heater, power: 5 kW, idle_power: 200 W, zones: [{to: 120 mm}]}
  robot:  {type: transporter, loaded: 8 s, empty: 5 s}
  stand:  {type: stand}
  done:   {type: storage}

routes:
  bar:
    - {at: bars}
    - {at: stand, via: robot, join: eye, time: 6 s}
    - {at: done, via: robot}
  lever:
    - {at: levers}
    - {at: heater}
    - {at: stand, via: robot}

run: {duration: 8 h, warmup: 30 min, replications: 3, seed: 1}
