// The first pass over a data file: its header, its small sections, and where the large ones lie.
import {
  InputError,
  LARGEST_ID,
  Registry,
  TOPOLOGY_KINDS,
  perTopologyKind,
  tryNumber,
  unknownWord,
  type TopologyKind,
} from '@shadowbox/model';
import { LINK_NOUNS, linkTitle } from './atom-styles.ts';
import { DataLine, numberedLines, type Span } from './data-lines.ts';

export interface Section extends Span {
  heading: DataLine;
  count: number;
  /** Left empty for the sections that have a line for each atom, bond or the like. */
  entries: DataLine[];
}

export interface Outline {
  count: number;
  typeCount: number;
  links: Record<TopologyKind, { count: number; typeCount: number }>;
  lower: [number, number, number];
  upper: [number, number, number];
  tilt?: [number, number, number];
  sections: Map<string, Section>;
}

export const MOST_TYPES = 1024;
const NO_SHAPES = 'Only point atoms with bonds, angles, dihedrals and impropers are supported.';
const MOST_LINK_TYPES = 2 ** 16;

interface HeaderLine {
  numbers: number;
  read(line: DataLine, outline: Outline): void;
}

const bounds = (axis: number): HeaderLine => ({
  numbers: 2,
  read(line, { lower, upper }) {
    [lower[axis], upper[axis]] = [line.number(0, 'the lower bound'), line.number(1, 'the upper bound')];
    if (upper[axis] <= lower[axis]) line.fail('The upper bound of the box must be above the lower one.', 1);
  },
});
const unused: HeaderLine = { numbers: 1, read: (line) => void line.integer(0, 'the count', 0, LARGEST_ID) };
const absent: HeaderLine = {
  numbers: 1,
  read(line) {
    if (line.number(0, 'the count') !== 0) line.fail(`This file has ${line.words.join(' ')}. ${NO_SHAPES}`);
  },
};
const generalTriclinic: HeaderLine = {
  numbers: 3,
  read: (line) => line.fail('General triclinic boxes are not supported. Give the bounds and "xy xz yz" instead.'),
};
const byKind = <Value>(entriesOf: (kind: TopologyKind) => [string, Value][]): Record<string, Value> =>
  Object.fromEntries(TOPOLOGY_KINDS.flatMap(entriesOf));
const linkCount = (kind: TopologyKind, key: 'count' | 'typeCount', most: number): HeaderLine => ({
  numbers: 1,
  read: (line, { links }) => (links[kind][key] = line.integer(0, 'the count', 0, most)),
});
const each = (names: string[], line: HeaderLine): Record<string, HeaderLine> =>
  Object.fromEntries(names.map((name) => [name, line]));

const headerLines = new Registry<HeaderLine>('header line', {
  atoms: {
    numbers: 1,
    read: (line, outline) => (outline.count = line.integer(0, 'the number of atoms', 0, LARGEST_ID)),
  },
  'atom types': {
    numbers: 1,
    read: (line, outline) => (outline.typeCount = line.integer(0, 'the number of types', 1, MOST_TYPES)),
  },
  'xlo xhi': bounds(0),
  'ylo yhi': bounds(1),
  'zlo zhi': bounds(2),
  'xy xz yz': {
    numbers: 3,
    read: (line, outline) => (outline.tilt = [line.number(0, 'xy'), line.number(1, 'xz'), line.number(2, 'yz')]),
  },
  ...byKind((kind) => [
    [`${LINK_NOUNS[kind]}s`, linkCount(kind, 'count', LARGEST_ID)],
    [`${LINK_NOUNS[kind]} types`, linkCount(kind, 'typeCount', MOST_LINK_TYPES)],
    [`extra ${LINK_NOUNS[kind]} per atom`, unused],
  ]),
  'extra special per atom': unused,
  ...each(['ellipsoids', 'lines', 'triangles', 'bodies'], absent),
  ...each(['avec', 'bvec', 'cvec', 'abc origin'], generalTriclinic),
});

/** How many lines each section has. */
const sectionSizes = new Registry<(outline: Outline) => number>('section', {
  Atoms: ({ count }) => count,
  Velocities: ({ count }) => count,
  Masses: ({ typeCount }) => typeCount,
  'Atom Type Labels': ({ typeCount }) => typeCount,
  'Pair Coeffs': ({ typeCount }) => typeCount,
  'PairIJ Coeffs': ({ typeCount }) => (typeCount * (typeCount + 1)) / 2,
  ...byKind<(outline: Outline) => number>((kind) => [
    [`${linkTitle(kind)}s`, ({ links }) => links[kind].count],
    [`${linkTitle(kind)} Coeffs`, ({ links }) => links[kind].typeCount],
    [`${linkTitle(kind)} Type Labels`, ({ links }) => links[kind].typeCount],
  ]),
});
const OTHER_SECTIONS = /^(Ellipsoid|Line|Triangle|Bodie|CMAP|\w*(Bond|Angle)\w*(Bond|Angle|Torsion)\d* Coeff)/;
const LARGE_SECTIONS = ['Atoms', 'Velocities', ...TOPOLOGY_KINDS.map((kind) => `${linkTitle(kind)}s`)];

function readHeaderLine(line: DataLine, outline: Outline): void {
  const start = line.words.findIndex((word) => /^[a-z]/i.test(word) && !/^(nan|inf)/i.test(word));
  if (start < 0) line.fail('Expected a header line such as "100 atoms", or the title of a section such as "Atoms".');
  const name = line.words.slice(start).join(' ');
  const kind = headerLines.find(name) ?? line.fail(unknownWord('header line', name, headerLines.names), start);
  if (start !== kind.numbers) line.fail(`Expected ${kind.numbers} number(s) before "${name}", found ${start}.`);
  kind.read(line, outline);
}

function startSection(heading: DataLine, { sections }: Outline): Section {
  const name = heading.words.join(' ');
  if (!sectionSizes.find(name)) {
    heading.fail(
      OTHER_SECTIONS.test(name)
        ? `This file has a "${name}" section. ${NO_SHAPES}`
        : unknownWord('section', name, sectionSizes.names),
    );
  }
  if (sections.has(name)) heading.fail(`This is a second "${name}" section. Keep one.`);
  const section = { heading, title: heading.line, last: heading.line, count: 0, entries: [] };
  sections.set(name, section);
  return section;
}

/** An entry may start with a type's label, but then has a number too. */
function isTitle({ words }: DataLine): boolean {
  return /^[A-Za-z]/.test(words[0]) && words.every((word) => tryNumber(word) === undefined);
}

export async function readOutline(file: string): Promise<Outline> {
  const outline: Outline = {
    count: 0,
    typeCount: 0,
    links: perTopologyKind(() => ({ count: 0, typeCount: 0 })),
    lower: [-0.5, -0.5, -0.5],
    upper: [0.5, 0.5, 0.5],
    sections: new Map(),
  };
  let section: Section | undefined;
  let isLarge = false;
  for await (const { lines, first } of numberedLines(file)) {
    // The first line is a title, whatever it says.
    for (let index = first === 1 ? 1 : 0; index < lines.length; index++) {
      const line = isLarge && /^\s*\d/.test(lines[index]) ? undefined : new DataLine(lines[index], file, first + index);
      if (line?.words.length === 0) continue;
      if (line && isTitle(line)) {
        section = startSection(line, outline);
        isLarge = LARGE_SECTIONS.includes(line.words[0]);
      } else if (section) {
        section.count++;
        section.last = first + index;
        if (!isLarge) section.entries.push(line!);
      } else readHeaderLine(line!, outline);
    }
  }
  const fail = (problem: string): never => {
    throw new InputError(problem, { place: { file } });
  };
  if (outline.typeCount === 0)
    fail('The header has no "atom types" line. Is this a LAMMPS data file? Its first line is skipped as a title.');
  for (const name of LARGE_SECTIONS) {
    const count = sectionSizes.get(name)(outline);
    if (count > 0 && name !== 'Velocities' && !outline.sections.has(name))
      fail(`The header promises ${count} ${name.toLowerCase()}, but there is no "${name}" section.`);
  }
  for (const [name, { heading, count }] of outline.sections) {
    const expected = sectionSizes.get(name)(outline);
    if (count !== expected)
      heading.fail(
        `The "${name}" section has ${count} lines, but the header calls for ${expected}. ` +
          'Correct the header, or see if the file was cut short.',
      );
  }
  return outline;
}
