# A hot Lennard-Jones crystal of 4,000 atoms melts at constant energy, and is then held at a lower temperature.
version: 1

system:
  crystal: { lattice: fcc, cells: 10, density: 0.8442, temperature: 3 }

forces:
  - { kind: lennard-jones, epsilon: 1, sigma: 1, cutoff: 2.5, truncation: shifted }

stages:
  - name: melt
    steps: 500
  - name: cool
    steps: 1000
    method: { kind: langevin, temperature: 1, damping: 0.2 }

outputs:
  - { kind: thermo, every: 100, perParticle: true }
