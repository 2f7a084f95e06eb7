# The formation energy of a vacancy in molybdenum: E(249) - 249/250 E(250), which is 2.55 eV once it has relaxed.
system:
  crystal: { lattice: bcc, cells: 5, spacing: 3.15, units: metal, type: Mo, mass: 95.94 }
forces:
  - { kind: finnis-sinclair, potential: Mo }
stages:
  - name: find the lattice constant
    minimize: { pressure: 0 }
  - name: remove an atom
    edits: [{ kind: delete, where: id == 1 }]
    minimize: { forceTolerance: 1e-6 }
outputs:
  - kind: thermo
    quantities: [count, potentialEnergy, pressure, { name: spacing, formula: lx / 5 }]
