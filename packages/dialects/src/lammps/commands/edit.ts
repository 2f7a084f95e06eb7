// set and displace_atoms
import {
  InputError,
  Registry,
  cross,
  mentions,
  norm,
  parseInteger,
  perAxis,
  regionFormula,
  scaled,
  LARGEST_ID,
  type Edit,
  type Expression,
  type Vector,
} from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import type { Arguments } from '../script/arguments.ts';
import { typeName } from '../system/host.ts';
import { readUnits, readVector } from '../system/lattice.ts';
import type { State } from '../system/state.ts';
import { add, apply, members, rampAlong, subtract, sumOver, symbol, times } from '../variables/algebra.ts';
import { Lowering } from '../variables/evaluate.ts';
import { mixSeeds, uniformByAtom } from '../variables/random.ts';
import { readSeed } from './atoms.ts';
import { TYPE_NUMBER, defineGroup, deleteGroup, isBetween } from './group.ts';

/** No script can name this group, since it has a quotation mark of each kind. */
const CHOSEN = `chosen '"""`;

/** A number, or `v_name` for a variable that may differ from atom to atom. */
export async function readValue(words: Arguments, context: Context, meaning: string): Promise<Expression> {
  if (!words.peek()?.startsWith('v_')) return words.number(meaning);
  const value = await new Lowering(context, 'per-atom').variable(words.word(meaning).slice(2));
  await context.state.host.prepareFor(value);
  return value;
}

/** A number, or a range such as `2*5`. */
function inRange(column: string, word: string): Expression {
  const [first, last = first] = word.split('*');
  const meaning = `the ${column}`;
  return isBetween(
    symbol(column),
    parseInteger(first || '0', meaning),
    last ? parseInteger(last, meaning) : LARGEST_ID,
  );
}

const selections = new Registry<(word: string, state: State) => Expression>('set style', {
  atom: (word) => inRange('id', word),
  mol(word, state) {
    state.needColumn('molecule', 'This choice of atoms');
    return inRange('molecule', word);
  },
  type: (word, state) => isBetween(TYPE_NUMBER, state.types(word)[0] + 1, state.types(word).at(-1)! + 1),
  group: (word, state) => members(state.group(word)),
  region: (word, state) => regionFormula(state.region(word).shape),
});

/** Exactly `count` of the atoms, at random: those whose draw is below a threshold that is found by bisection. */
export async function randomSubset(
  { host }: State,
  where: Expression,
  count: number,
  seed: number,
): Promise<Expression> {
  const draw = uniformByAtom(seed);
  for (let [low, high] = [0, 1]; ;) {
    const threshold = (low + high) / 2;
    const chosen = apply('and', where, apply('less', draw, threshold));
    const found = await host.evaluate(sumOver(chosen, 1));
    if (found === count || threshold === low || threshold === high) return chosen;
    [low, high] = found < count ? [threshold, high] : [low, threshold];
  }
}

export function readFraction(words: Arguments, meaning = 'the fraction'): number {
  const fraction = words.nonNegative(meaning);
  if (fraction > 1) throw new InputError(`Expected ${meaning} to be at most 1, found ${fraction}.`);
  return fraction;
}

const set: Command = async (words, context) => {
  const { state } = context;
  const { host } = state;
  const place = words.commandPlace;
  state.needBox();
  const selection = words.style('set style', selections)(words.word('which atoms to set'), state);
  // The atoms are chosen once, though a change may move them out of the region or the type.
  const isHeld = mentions(selection, ['x', 'y', 'z', 'type', 'molecule']);
  if (isHeld) await defineGroup(state, place, CHOSEN, selection);
  const where = isHeld ? members(CHOSEN) : selection;
  const readType = (): string => typeName(state.type(words.word('the atom type')));
  const assign = (name: string, value: Expression): Promise<void> =>
    host.edit(place, { kind: 'set', where, values: { [name]: value } });
  const setSome = async (choose: (total: number) => number): Promise<void> => {
    const [type, total] = [readType(), await host.evaluate(sumOver(where, 1))];
    await host.edit(place, {
      kind: 'set',
      type,
      where: await randomSubset(state, where, choose(total), readSeed(words, state)),
    });
  };
  if (words.left === 0) words.word('what to set');
  await words.keywords(
    {
      async type() {
        if (!words.peek()?.startsWith('v_')) return host.edit(place, { kind: 'set', where, type: readType() });
        const [value] = await host.keep(place, [apply('floor', await readValue(words, context, 'the type'))]);
        if (await host.evaluate(sumOver(where, apply('not', isBetween(value, 1, state.masses.length)))))
          throw new InputError(
            `The variable gives some atoms no type from 1 to ${state.masses.length}. Check its formula.`,
          );
        for (const type of state.masses.keys())
          await host.edit(place, {
            kind: 'set',
            type: typeName(type),
            where: apply('and', where, apply('equal', value, type + 1)),
          });
      },
      async charge() {
        state.needColumn('charge', 'This keyword');
        await assign('charge', await readValue(words, context, 'the charge'));
      },
      async mol() {
        state.needColumn('molecule', 'This keyword');
        await assign('molecule', apply('floor', await readValue(words, context, 'the molecule')));
      },
      'type/fraction'() {
        const [type, fraction, seed] = [readType(), readFraction(words), readSeed(words, state)];
        return host.edit(place, {
          kind: 'set',
          type,
          where: apply('and', where, apply('less', uniformByAtom(seed), fraction)),
        });
      },
      'type/ratio': () => setSome((total) => Math.floor(total * readFraction(words))),
      'type/subset': () => setSome((total) => words.integer('the number of atoms', 0, total)),
      ...Object.fromEntries(
        ['x', 'y', 'z', 'vx', 'vy', 'vz'].map((name) => [
          name,
          async () => assign(name, await readValue(words, context, name)),
        ]),
      ),
      async image() {
        for (const name of ['ix', 'iy', 'iz'])
          if (!words.accept('NULL')) await assign(name, await readValue(words, context, 'the image flag'));
      },
    },
    `dipole dipole/* quat quat/* spin spin/* diameter shape length tri theta theta/* angmom omega mass density density/*
    volume bond angle dihedral improper i_* d_*`,
  );
  if (isHeld) await deleteGroup(state, place, CHOSEN);
};

/** Lengths come before the keyword that gives their unit. */
type Displacement = (units: Vector) => [Expression, Expression, Expression];

const displacements = new Registry<(words: Arguments, context: Context) => Displacement | Promise<Displacement>>(
  'displace_atoms style',
  {
    async move(words, context) {
      const shifts: Expression[] = [];
      while (shifts.length < 3) shifts.push(await readValue(words, context, 'the displacement'));
      return (units) => perAxis((axis) => times(shifts[axis], units[axis]));
    },
    ramp(words) {
      const pair = (meaning: string): number[] => [words.number(meaning), words.number(meaning)];
      const [moved, shifts, along, bounds] = [
        words.axis(),
        pair('the displacement'),
        words.axis(),
        pair('the coordinate'),
      ];
      return (units) =>
        perAxis((axis) =>
          axis === moved
            ? rampAlong(
                along,
                bounds.map((bound) => bound * units[along]),
                shifts.map((shift) => shift * units[moved]),
              )
            : 0,
        );
    },
    random(words, { state }) {
      const [largest, seed] = [readVector(words, 'the largest displacement'), readSeed(words, state)];
      return (units) =>
        perAxis((axis) => times(2 * largest[axis] * units[axis], subtract(uniformByAtom(mixSeeds(seed, axis)), 0.5)));
    },
    rotate(words) {
      const [point, direction, angle] = [
        readVector(words, 'the point'),
        readVector(words, 'the axis'),
        (words.number('the angle') * Math.PI) / 180,
      ];
      if (norm(direction) === 0) throw new InputError('The axis must not be 0 0 0.');
      const unit = scaled(direction, 1 / norm(direction));
      // Rodrigues: an arm r moves by sin θ (n × r) + (1 - cos θ) n × (n × r).
      const columns = perAxis((column) => {
        const across = cross(
          unit,
          perAxis((axis) => Number(axis === column)),
        );
        return perAxis((axis) => Math.sin(angle) * across[axis] + (1 - Math.cos(angle)) * cross(unit, across)[axis]);
      });
      return (units) =>
        perAxis((axis) =>
          add(
            ...perAxis((column) =>
              times(columns[column][axis], subtract(symbol(`${'xyz'[column]}u`), point[column] * units[column])),
            ),
          ),
        );
    },
  },
);

const displaceAtoms: Command = async (words, context) => {
  const { state } = context;
  const group = state.group(words.word('the group'));
  const displacement = await words.style('displace_atoms style', displacements)(words, context);
  let units = state.lattice.spacings;
  await words.keywords({ units: () => (units = readUnits(words, state.lattice)) });
  const [x, y, z] = displacement(units);
  const edit: Edit = { kind: 'displace', group, by: [x, y, state.dimension === 3 ? z : 0] };
  await state.host.edit(words.commandPlace, edit);
};

export const editCommands = { set, displace_atoms: displaceAtoms };
