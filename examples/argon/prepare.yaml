# Makes the coordinates.txt and velocities.txt that argon.yaml starts from: a crystal is melted and cooled to 94.4 K.
version: 1

system:
  units: real
  types: [{ name: Ar, mass: 39.948 }]
  crystal: { lattice: fcc, cells: 4, spacing: 5.78, temperature: 300 }

forces:
  - { kind: lennard-jones, epsilon: 0.2381, sigma: 3.405, cutoff: 10.2, truncation: shifted }

timestep: 10

stages:
  - name: melt
    steps: 1000
    method: { kind: langevin, temperature: 300, damping: 500, zeroNetNoise: true }
  - name: cool
    steps: 3000
    method: { kind: langevin, temperature: 94.4, damping: 500, zeroNetNoise: true }

final:
  coordinates: coordinates.txt
  velocities: velocities.txt
