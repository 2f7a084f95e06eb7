# Liquid argon at constant energy, in Å, fs and kcal/mol: 256 atoms at 1.374 g/cm³ and about 94 K.
# It reads the two files beside it, and writes three to the working folder.
version: 1

system:
  units: real
  types: [{ name: Ar, mass: 39.948 }]
  box: { lengths: 23.12 }
  coordinates: coordinates.txt
  velocities: velocities.txt

forces:
  - { kind: lennard-jones, epsilon: 0.2381, sigma: 3.405, cutoff: 10.2, truncation: shifted }

timestep: 10

stages:
  - steps: 2000
    method: { kind: velocity-verlet }

outputs:
  - kind: thermo
    every: 100
    quantities: &quantities [time, totalEnergy, potentialEnergy, kineticEnergy, temperature]
  - kind: thermo
    file: argon-energies.txt
    every: 10
    quantities: *quantities

final:
  coordinates: argon-coordinates.txt
  velocities: argon-velocities.txt
