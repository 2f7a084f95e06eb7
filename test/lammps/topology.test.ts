import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulation } from '@shadowbox/engine';
import { readSystem, writeConfiguration } from '@shadowbox/formats';
import { box } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.ts';
import { chainData } from './molecules.ts';

test('charges, molecules and topology go through a data file unchanged', async () => {
  const file = join(scratchFolder(), 'system.data');
  const IDS = [2, 3, 5, 8, 13, 21];
  const links = (members: number) =>
    fc
      .array(fc.array(fc.shuffledSubarray(IDS, { minLength: members, maxLength: members }), { maxLength: 3 }), {
        minLength: 1,
        maxLength: 3,
      })
      .map((lists) => lists.map((list, type) => ({ type: String(type + 1), ids: Int32Array.from(list.flat()) })));
  const six = (value) => fc.array(value, { minLength: 6, maxLength: 6 });
  const property = fc.asyncProperty(
    fc.record({ bonds: links(2), angles: links(3), torsions: links(4), impropers: links(4) }),
    six(fc.double({ min: -9, max: 9, noNaN: true }).map((value) => value + 0)),
    six(fc.nat()),
    async (topology, charge, molecule) => {
      const columns = [
        { name: 'molecule', type: 'i32' },
        { name: 'charge', type: 'f64' },
      ];
      const particles = [
        { kind: 'list', columns: { id: IDS, position: IDS.flatMap((id) => [id, 1, 1]), charge, molecule } },
      ];
      const system = { cell: box({ lengths: 30 }), types: [{ name: '1', mass: 1 }], columns, particles, topology };
      const simulation = await Simulation.create({ system, inline: true });
      await writeConfiguration(simulation, { coordinates: file }).finally(() => simulation.close());
      const found = await readSystem({ coordinates: file });
      expect([found.topology, found.columns]).toEqual([topology, columns]);
      expect([[...found.particles[0].columns.charge], [...found.particles[0].columns.molecule]]).toEqual([
        charge,
        molecule,
      ]);
      expect(readFileSync(file, 'utf8')).toContain('Atoms # full');
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a data file that does not name its style is told by its columns, or refused', async () => {
  const columnsOf = async (style: string) => {
    const coordinates = join(scratchFolder({ 'a.data': chainData(style).replace(` # ${style}`, '') }), 'a.data');
    return (await readSystem({ coordinates })).columns?.map(({ name }) => name);
  };
  expect([await columnsOf('atomic'), await columnsOf('bond'), await columnsOf('full')]).toEqual([
    undefined,
    ['molecule'],
    ['molecule', 'charge'],
  ]);
  await expect(columnsOf('charge')).rejects.toThrow('These atoms have a charge or a molecule.');
});
