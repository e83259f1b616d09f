format: 1
scenario: line.yaml
set: {equipment.M.power: 3 kW}
vary:
  routes.part.1.time: 20..60 s step 10 s
kpis: [throughput_per_h, equipment.M.utilization]
