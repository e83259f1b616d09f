extends: line.yaml
name: No buffer
equipment:
  B1: {capacity: 0}
