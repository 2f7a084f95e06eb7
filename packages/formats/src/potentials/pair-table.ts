import { InputError, LARGEST_ID, energyFactor, unknownWord, type PointTable, type UnitsName } from '@shadowbox/model';
import type { DataLine } from '../lammps/data-lines.ts';
import { PotentialText } from './text.ts';

interface Header {
  count: number;
  /** With `R` or `RSQ`, the distances follow from the header, and those in the rows are only rounded copies. */
  distanceAt?: (row: number) => number;
}

function readHeader(line: DataLine): Header {
  const { words } = line;
  if (words[0] !== 'N' || words.length < 2)
    line.fail('Expected "N" and the number of rows, after the name of a table.');
  const header: Header = { count: line.integer(1, 'the number of rows', 3, LARGEST_ID) };
  for (let word = 2; word < words.length; word += 3) {
    const name = words[word];
    if (name === 'BITMAP') line.fail('Bitmapped tables are not supported. Write one with R or RSQ.', word);
    if (!['R', 'RSQ', 'FPRIME'].includes(name)) line.fail(unknownWord('keyword', name, ['R', 'RSQ', 'FPRIME']), word);
    if (word + 2 >= words.length) line.fail(`Expected two numbers after ${name}.`, word);
    const [low, high] = [1, 2].map((offset) => line.number(word + offset, `a value of ${name}`));
    if (name === 'FPRIME') continue;
    if (low < 0 || high <= low) line.fail('Expected the first and the last distance, in that order.', word + 1);
    const power = name === 'R' ? 1 : 2;
    header.distanceAt = (row) =>
      row === header.count - 1
        ? high
        : (low ** power + ((high ** power - low ** power) * row) / (header.count - 1)) ** (1 / power);
  }
  return header;
}

function readRows(text: PotentialText, name: string, { count, distanceAt }: Header, factor: number): PointTable {
  const [distances, energies, forces]: number[][] = [[], [], []];
  for (let row = 0; row < count; row++) {
    const line = text.nextLine() ?? text.cutShort(`after ${row} of the ${count} rows of "${name}"`);
    if (line.words.length < 4)
      line.fail(`Expected "index distance energy force" as row ${row + 1} of the ${count} of "${name}".`);
    const given = line.number(1, 'the distance');
    const distance = distanceAt?.(row) ?? given;
    if (distance < 0 || distance <= distances[row - 1]) line.fail('Distances must increase, from 0 or more.', 1);
    distances.push(distance);
    energies.push(factor * line.number(2, 'the energy'));
    forces.push(factor * line.number(3, 'the force'));
  }
  return { distances, energies, forces };
}

/**
 * Reads one table of a file of LAMMPS's `pair_style table` as a potential for `tabulatedPair`: that named `keyword`, or the
 * first. If the file names its units, the table is converted to `units`.
 */
export function readPairTable(file: string, options: { keyword?: string; units?: UnitsName } = {}): PointTable {
  const text = new PotentialText(file);
  const { keyword, units = text.units } = options;
  let factor: number;
  try {
    factor = units ? energyFactor(text.units, units) : 1;
  } catch (error) {
    throw (error as InputError).at({ file, line: 1 });
  }
  const names: string[] = [];
  for (let title: DataLine | undefined = text.line('its first table'); title;) {
    const [name] = title.words;
    const table = readRows(text, name, readHeader(text.line(`the size of "${name}"`)), factor);
    title = text.nextLine();
    if (title?.words.length === 4 && Number(title.words[0]) > 0)
      title.fail(`The table "${name}" has more rows than its N says. Correct N.`);
    if ((keyword ?? name) === name) return table;
    names.push(name);
  }
  throw new InputError(unknownWord('table', keyword!, names), { place: { file } });
}
