# Two dimensions: a round droplet is cut from a hexagonal crystal, and partly evaporates.
version: 1

system:
  crystal: { lattice: hexagonal, cells: [50, 29], spacing: 1.12 }

forces:
  - { kind: lennard-jones, epsilon: 1, sigma: 1, cutoff: 2.5, truncation: force-shifted }

stages:
  - steps: 4000
    edits:
      - kind: delete
        region: { kind: outside, region: { kind: sphere, center: [28, 28, 0], radius: 16 } }
      - { kind: velocities, temperature: 0.4 }
    method: { kind: langevin, temperature: 0.4, damping: 1, zeroNetNoise: true }

outputs:
  - kind: thermo
    every: 400
    perParticle: true
    quantities:
      - temperature
      - potentialEnergy
      - pressure
      - { name: radius, formula: 'sqrt(sum((xu - 28)^2 + (yu - 28)^2) / sum(1))' }
  - { kind: lammps-dump, file: disks.dump, every: 1000, columns: [id, type, x, y, vx, vy] }
