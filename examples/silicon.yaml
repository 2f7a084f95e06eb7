# Silicon expands as it is heated at no pressure.
system:
  crystal: { lattice: diamond, cells: 4, spacing: 5.431, units: metal, type: Si, mass: 28.0855, temperature: 600 }
forces:
  - { kind: stillinger-weber, potential: Si }
stages:
  - steps: 3000
    method:
      - { kind: bussi, temperature: 'ramp(300, 1200)', damping: 0.05 }
      - { kind: mtk-barostat, pressure: 0, damping: 0.5, temperature: 'ramp(300, 1200)' }
outputs:
  - kind: thermo
    every: 250
    quantities: [temperature, pressure, conservedEnergy, { name: spacing, formula: lx / 4 }]
