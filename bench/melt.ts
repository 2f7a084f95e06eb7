import { Simulation } from '@shadowbox/engine';
import { writeConfiguration } from '@shadowbox/formats';
import { chainMelt, feneBond, langevin, softCosine, wca } from '@shadowbox/model';

/** Writes a data file of a Kremer-Grest melt with chains of 100 beads. Its packing is in equilibrium; its chains are random walks. */
export async function writeMelt(file: string, atoms: number): Promise<void> {
  const beads = { name: 'beads', bondedWeights: [0, 1, 1] } as const;
  const system = chainMelt({
    chains: Math.max(2, Math.round(atoms / 100)),
    length: 100,
    density: 0.85,
    temperature: 1,
  });
  const simulation = await Simulation.create({
    system: { ...system, topology: { bonds: system.topology!.bonds } },
    forces: [
      feneBond({ stiffness: 30, longest: 1.5, epsilon: 1 }),
      softCosine({ ...beads, amplitude: 100, cutoff: 2 ** (1 / 6), scale: 'progress' }),
    ],
    method: langevin({ temperature: 1, damping: 0.2 }),
    backend: 'cpu',
  });
  try {
    await simulation.run({ steps: 500 });
    await simulation.setForce(wca({ ...beads, epsilon: 1, sigma: 1 }));
    await simulation.run({ steps: 500 });
    await writeConfiguration(simulation, { coordinates: file });
  } finally {
    await simulation.close();
  }
}
