import type { Observable } from '@shadowbox/model';
import { writeWhole } from '../text/write.ts';
import { boxOf, type LammpsBox } from './box.ts';
import { wrap } from './dump-columns.ts';

export interface DataWriteOptions {
  box?: LammpsBox;
  /** Further sections to go before the atoms: their lines, by their title. */
  sections?: Readonly<Record<string, readonly string[]>>;
  /** Default: true. */
  withMasses?: boolean;
}

const triple = (values: ArrayLike<number>, row: number): string =>
  `${values[3 * row]} ${values[3 * row + 1]} ${values[3 * row + 2]}`;

/** Writes a LAMMPS data file for `atom_style atomic`, with every digit. A failure leaves an older file as it was. */
export async function writeLammpsData(
  file: string,
  simulation: Observable,
  options: DataWriteOptions = {},
): Promise<void> {
  const { step, units, count, types } = simulation;
  const box = options.box ?? (await boxOf(simulation));
  const masses = options.withMasses === false ? {} : { Masses: types.map(({ mass }, type) => `${type + 1} ${mass}`) };
  await writeWhole(file, async (text) => {
    text.write(`LAMMPS data file written by Shadowbox, timestep = ${step}, units = ${units}\n\n`);
    text.write(`${count} atoms\n${types.length} atom types\n\n`);
    [...'xyz'].forEach((letter, axis) => text.write(`${box.lower[axis]} ${box.upper[axis]} ${letter}lo ${letter}hi\n`));
    if (box.tilt) text.write(`${box.tilt.join(' ')} xy xz yz\n`);
    for (const [title, lines] of Object.entries({ ...masses, ...options.sections }))
      text.write(`\n${title}\n\n${lines.join('\n')}\n`);
    if (count === 0) return;
    text.write('\nAtoms # atomic\n\n');
    for await (const batch of simulation.batches()) {
      wrap(batch, box, simulation);
      const { id, type, position, image } = batch.columns;
      for (let row = 0; row < batch.count; row++)
        text.write(`${id[row]} ${type[row] + 1} ${triple(position, row)} ${triple(image, row)}\n`);
    }
    text.write('\nVelocities\n\n');
    for await (const { count, columns } of simulation.batches()) {
      for (let row = 0; row < count; row++) text.write(`${columns.id[row]} ${triple(columns.velocity, row)}\n`);
    }
  });
}
