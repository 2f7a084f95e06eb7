import { LINK_NOUNS, MOST_TYPES, cellOfBox, styleAllows, type LammpsBox } from '@shadowbox/formats';
import {
  InputError,
  LARGEST_ID,
  Registry,
  TOPOLOGY_KINDS,
  type TopologyKind,
  combine,
  minus,
  perAxis,
  toFractional,
  type ParticleSource,
  type RandomSource,
  type Region,
  type Vector,
} from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { ShrinkingBox } from '../system/box.ts';
import { typeName } from '../system/host.ts';
import { readUnits, readVector } from '../system/lattice.ts';
import { ENDLESS } from '../system/region.ts';
import type { State } from '../system/state.ts';

const LACKING_KEYWORDS = 'mol ratio subset var set rotate group radscale meshmode';

/** Keywords that make room for types of bonds and the like. Room for each atom's bonds is never short. */
export function roomKeywords(
  words: Arguments,
  typesPrefix: string,
  counts: Partial<Record<TopologyKind, number>>,
): Record<string, () => unknown> {
  const skip = (): number => words.integer('the count');
  return Object.fromEntries([
    ...TOPOLOGY_KINDS.flatMap((kind) => [
      [
        `${typesPrefix}${LINK_NOUNS[kind]}/types`,
        () => (counts[kind] = words.integer('the number of types', 0, 2 ** 16)),
      ],
      [`extra/${LINK_NOUNS[kind]}/per/atom`, skip],
    ]),
    ['extra/special/per/atom', skip],
  ]);
}

export function readSeed(words: Arguments, state: State): number {
  return state.seed(words.integer('the seed', 1, LARGEST_ID));
}

export function setBox(state: State, { lower, upper, tilt, faces }: LammpsBox): void {
  if (lower.some((bound, axis) => !(bound < upper[axis]) || bound <= -ENDLESS || upper[axis] >= ENDLESS))
    throw new InputError('The box must have a finite length above 0 along each axis, z too.');
  if (state.dimension === 2 && (faces[2] !== 'pp' || tilt?.[1] || tilt?.[2]))
    throw new InputError('In two dimensions the boundary along z must be p, and the tilts xz and yz 0.');
  state.space = new ShrinkingBox({ lower, upper, tilt, faces });
}

export function makeBox(
  { state, log }: Context,
  { lower, upper, tilt }: Omit<LammpsBox, 'faces'>,
  typeCount: number,
  linkTypeCounts: Partial<Record<TopologyKind, number>>,
): void {
  setBox(state, { lower, upper, tilt, faces: state.faces });
  for (const kind of TOPOLOGY_KINDS.filter((each) => styleAllows(state.atomStyle, each)))
    state.linkLabels[kind] = new Array<undefined>(linkTypeCounts[kind] ?? 0).fill(undefined);
  state.masses = new Array<undefined>(typeCount).fill(undefined);
  state.labels = new Array<undefined>(typeCount).fill(undefined);
  const shown = (vector: Vector): string => `(${vector.map((value) => value.toPrecision(8)).join(' ')})`;
  log.write(
    `Created ${tilt ? 'triclinic' : 'orthogonal'} box = ${shown(lower)} to ${shown(upper)}${tilt ? ` with tilt ${shown(tilt)}` : ''}\n`,
  );
}

async function latticeSites(words: Arguments, state: State, type: number, region?: Region): Promise<ParticleSource> {
  const { sites } = state.lattice;
  if (!sites) throw new InputError('There is no lattice to put atoms on. Put a lattice command first.');
  const types = sites.basis.map(() => typeName(type));
  await words.keywords(
    {
      basis: () =>
        (types[words.integer('the basis site', 1, types.length) - 1] = typeName(
          state.type(words.word('the atom type')),
        )),
      units: () => readUnits(words, state.lattice),
      remap: () => words.flag(),
    },
    LACKING_KEYWORDS,
  );
  return { ...sites, type: types, region };
}

const styles = new Registry<(words: Arguments, state: State, type: number) => Promise<ParticleSource>>(
  'create_atoms style',
  {
    box: latticeSites,
    region: (words, state, type) => latticeSites(words, state, type, state.region(words.word('the region')).shape),

    async single(words, state, type) {
      const given = readVector(words, 'the position');
      let [units, remaps] = [state.lattice.spacings, false];
      await words.keywords(
        { units: () => (units = readUnits(words, state.lattice)), remap: () => (remaps = words.flag()) },
        LACKING_KEYWORDS,
      );
      if (state.dimension === 2 && given[2] !== 0) throw new InputError('In two dimensions z must be 0.');
      const [cell, point] = [cellOfBox(state.box), perAxis((axis) => given[axis] * units[axis])];
      const fractions = toFractional(cell, point);
      const images = perAxis((axis) => (axis < state.dimension ? Math.floor(fractions[axis]) : 0));
      const isMade = images.every((image, axis) => image === 0 || (remaps && cell.boundaries[axis] === 'periodic'));
      return {
        kind: 'list',
        columns: isMade ? { position: minus(point, combine(cell.vectors, images)), type: [type] } : { position: [] },
      };
    },

    async random(words, state, type) {
      const source: RandomSource = {
        kind: 'random',
        type: typeName(type),
        count: words.integer('the number of atoms'),
        seed: readSeed(words, state),
      };
      const region = words.accept('NULL') ? undefined : state.region(words.word('the region, or NULL'));
      await words.keywords(
        {
          overlap: () => (source.minimumDistance = words.positive('the distance')),
          maxtry: () => (source.attempts = words.integer('the number of tries', 1)),
          units: () => readUnits(words, state.lattice),
          remap: () => words.flag(),
        },
        LACKING_KEYWORDS,
      );
      if (source.minimumDistance && state.host.hasAtoms)
        source.occupied = (await (await state.host.simulation()).snapshot()).columns.position;
      return { ...source, region: region?.shape, bounds: region?.extent };
    },
  },
);

export const atomCommands: Record<string, Command> = {
  async create_box(words, context) {
    const { state } = context;
    if (state.hasBox) throw new InputError('The box exists already. Start anew with clear.');
    const typeCount = words.integer('the number of atom types', 1, MOST_TYPES);
    if (words.accept('NULL')) throw unsupported('A general triclinic box', 'Make the box from a prism.');
    const { prism, extent } = state.region(words.word('the region'));
    if (!extent)
      throw new InputError('This region has no bounds to make a box of. Use a block or a prism, with "side in".');
    const linkTypeCounts = {};
    await words.keywords(roomKeywords(words, '', linkTypeCounts));
    makeBox(context, prism ?? extent, typeCount, linkTypeCounts);
  },

  async create_atoms(words, { state, log }) {
    state.needBox();
    const type = state.type(words.word('the atom type'));
    const source = await words.style('create_atoms style', styles, 'mesh')(words, state, type);
    await state.host.add(words.commandPlace, source, (count) => {
      log.write(`Created ${count} atoms\n`);
      if (source.kind === 'random' && count < source.count)
        log.warn(`Only ${count} of ${source.count} atoms found a place. Lower "overlap", or raise "maxtry".`);
    });
  },

  mass(words, { state }) {
    const [types, mass] = [state.types(words.word('the atom type')), words.positive('the mass')];
    for (const type of types) state.masses[type] = mass;
  },

  labelmap(words, { state }) {
    state.needBox();
    const nouns = ['atom', ...TOPOLOGY_KINDS.map((kind) => LINK_NOUNS[kind])];
    const lists = [state.labels, ...TOPOLOGY_KINDS.map((kind) => state.linkLabels[kind])];
    const noun = words.choice('labelmap option', [...nouns, 'clear'], 'write');
    if (noun === 'clear') return lists.forEach((labels) => labels.fill(undefined));
    const labels = lists[nouns.indexOf(noun)];
    do {
      const [type, label] = [words.integer(`the ${noun} type`, 1, labels.length) - 1, words.word('the label')];
      if (/^[\d*#]/.test(label) || ![-1, type].includes(labels.indexOf(label)))
        throw new InputError(`The label "${label}" is taken, or starts with a digit, * or #. Choose another.`);
      labels[type] = label;
    } while (words.left > 0);
  },
};
