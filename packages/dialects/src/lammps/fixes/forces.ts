// Fixes that add to the forces, or change them.
import {
  AXIS_NAMES,
  InputError,
  externalForce,
  norm,
  perAxis,
  regionFormula,
  scaled,
  simplified,
  tether,
  type Expression,
  type Force,
} from '@shadowbox/model';
import type { Context } from '../context.ts';
import type { Arguments } from '../script/arguments.ts';
import { readVector } from '../system/lattice.ts';
import type { State } from '../system/state.ts';
import type { Compute } from '../thermo/computes.ts';
import { add, apply, divide, members, subtract, sumOver, symbol } from '../variables/algebra.ts';
import { fieldsOf, lowered, readSetting, type Behavior, type Fix, type Setting, type Style } from './fix.ts';

const FORCE = perAxis((axis) => symbol(`f${AXIS_NAMES[axis]}`));
const UNWRAPPED = perAxis((axis) => symbol(`${AXIS_NAMES[axis]}u`));
const MASS = symbol('mass');
const product = (...factors: Expression[]): Expression =>
  factors.reduce((all, each) => simplified('multiply', all, each));
const dotted = (first: readonly Expression[], second: readonly Expression[]): Expression =>
  first.reduce((sum: Expression, part, axis) => simplified('add', sum, product(part, second[axis])), 0);

export const forceName = (fix: Fix): string => `fix ${fix.name}`;

/** The energy of a fix's forces. */
export function energyOf(fix: Fix, { host }: State): Compute {
  const scalar = async (): Promise<number> => {
    const { energies } = await host.sample();
    return fix.applied.forces.reduce((sum, { name }) => sum + energies[name!], 0);
  };
  return { extensive: 'both', scalar };
}

/** The sum over the atoms of one of a fix's forces. */
export async function netForce(fix: Fix, state: State, index: number, axis: number): Promise<number> {
  const field = fieldsOf(fix, state).at(index);
  return field ? state.host.evaluate(sumOver(field.where, field.force[axis] ?? 0)) : 0;
}

/** The total force on the atoms before this fix acts. It and the later ones step aside for it, which makes new lists. */
function forceBefore(fix: Fix, { host, fixes }: State, where: Expression): Compute {
  let known: { sample: object; vector: number[] } | undefined;
  const vector = async (): Promise<number[]> => {
    if (known?.sample === (await host.sample())) return known.vector;
    const [simulation, all] = [await host.withForces(), [...fixes.values()]];
    const later = all.slice(all.indexOf(fix)).flatMap(({ applied }) => applied.forces);
    for (const { name } of later) await simulation.removeForce(name!);
    const sums = await Promise.all(FORCE.map((part) => simulation.evaluate(sumOver(where, part))));
    for (const force of later) await simulation.setForce(force);
    known = { sample: await host.sample(), vector: sums };
    return sums;
  };
  return { extensive: 'both', length: 3, vector };
}

function field(fix: Fix, { dimension }: State, [x, y, z]: Expression[], energy: Expression = 0): Force[] {
  return [externalForce({ name: forceName(fix), group: fix.group, x, y, z: dimension === 3 ? z : 0, energy })];
}

/** A force that does not depend on the position does the work F · r. */
function uniformField(fix: Fix, state: State, force: Expression[], energy?: Expression): Force[] {
  return field(fix, state, force, energy ?? simplified('negate', dotted(force, UNWRAPPED)));
}

const readOrNull = (words: Arguments, meaning: string): (Setting | undefined)[] =>
  perAxis(() => (words.accept('NULL') ? undefined : readSetting(words, meaning)));

function readRegion(words: Arguments, state: State): Expression {
  return regionFormula(state.region(words.word('the region')).shape);
}

/** `changeOf` gives what is added to one component, for the atoms that `where` selects. */
function replacing(
  extent: 'global' | 'per-atom',
  changeOf: (value: Expression, force: Expression, where: Expression) => Expression,
): Style {
  return async (words, context, fix) => {
    const { state } = context;
    const settings = readOrNull(words, 'the force');
    let inRegion: Expression = 1;
    await words.keywords({ region: () => (inRegion = readRegion(words, state)) });
    const where = product(members(fix.group), inRegion);
    return {
      values: forceBefore(fix, state, where),
      async forces() {
        const changes: Expression[] = [];
        for (const [axis, setting] of settings.entries()) {
          const value = setting === undefined ? undefined : await lowered(setting, context, extent);
          changes.push(value === undefined ? 0 : simplified('if', inRegion, changeOf(value, FORCE[axis], where), 0));
        }
        return field(fix, state, changes);
      },
    };
  };
}

/** fix addforce, and fix efield, whose force is proportional to the charge. */
function adding(weightOf: (state: State) => Expression): Style {
  return async (words, context, fix) => {
    const { state } = context;
    const [settings, weight] = [perAxis(() => readSetting(words, 'a component')), weightOf(state)];
    let [inRegion, every]: [Expression, number] = [1, 1];
    let energy: Setting | undefined;
    await words.keywords({
      region: () => (inRegion = readRegion(words, state)),
      every: () => (every = words.integer('the interval', 1)),
      energy: () => (energy = readSetting(words, 'the energy')),
    });
    const isConstant = settings.every((setting) => typeof setting === 'number');
    const vector = (): Promise<number[]> => Promise.all(perAxis((axis) => netForce(fix, state, 0, axis)));
    return {
      values: {
        ...energyOf(fix, state),
        ...(weight === 1 ? forceBefore(fix, state, product(members(fix.group), inRegion)) : { length: 3, vector }),
      },
      async forces(task) {
        if (task === 'minimize' && !isConstant && energy === undefined)
          throw new InputError('A minimisation needs the energy of a force that is a variable. Add "energy v_name".');
        const acts = product(inRegion, every === 1 ? 1 : apply('not', apply('remainder', symbol('step'), every)));
        const force: Expression[] = [];
        for (const setting of settings) force.push(product(acts, weight, await lowered(setting, context, 'per-atom')));
        const given = isConstant ? undefined : product(acts, await lowered(energy ?? 0, context, 'per-atom'));
        return uniformField(fix, state, force, given);
      },
    };
  };
}

async function gravityDirection(style: string, settings: Setting[], context: Context): Promise<Expression[]> {
  const values: Expression[] = [];
  for (const setting of settings) values.push(await lowered(setting, context));
  const isFlat = context.state.dimension === 2;
  if (style === 'vector') {
    const parts = values.slice(0, context.state.dimension);
    return parts.map((part) => divide(part, apply('sqrt', dotted(parts, parts))));
  }
  const degrees = style === 'chute' ? [0, subtract(180, values[0])] : values;
  const [phi, theta] = degrees.map((angle) => product(angle, Math.PI / 180));
  const [sine, cosine] = [apply('sin', theta), apply('cos', theta)];
  return isFlat ? [sine, cosine] : [product(sine, apply('cos', phi)), product(sine, apply('sin', phi)), cosine];
}

const gravity: Style = (words, context, fix) => {
  const { state } = context;
  const magnitude = readSetting(words, 'the magnitude');
  const style = words.choice('gravity style', ['chute', 'spherical', 'vector'], 'gradient');
  const length = { chute: 1, spherical: 2, vector: 3 }[style];
  const settings = Array.from({ length }, () => readSetting(words, style === 'vector' ? 'the direction' : 'the angle'));
  return {
    values: energyOf(fix, state),
    async forces(task) {
      if (task === 'minimize') return [];
      const weight = product(MASS, await lowered(magnitude, context));
      const force = (await gravityDirection(style, settings, context)).map((part) => product(weight, part));
      return field(fix, state, force, simplified('negate', dotted(force, AXIS_NAMES.map(symbol))));
    },
  };
};

const viscous: Style = async (words, { state }, fix) => {
  const common = words.number('the friction');
  let friction: Expression = common;
  await words.keywords({
    scale() {
      const isType = apply('equal', symbol('type'), state.type(words.word('the atom type')));
      friction = apply('if', isType, common * words.number('the ratio'), friction);
    },
  });
  return {
    forces: () =>
      field(
        fix,
        state,
        AXIS_NAMES.map((axis) => product(-1, friction, symbol(`v${axis}`))),
      ),
  };
};

/** Keeps the part of the force along a direction, or the part across it. */
function projecting(keeps: 'along' | 'across'): Style {
  return (words, { state }, fix) => {
    const given = readVector(words, 'the direction');
    if (norm(given) === 0) throw new InputError('The direction must not be 0 0 0.');
    const unit = scaled(given, 1 / norm(given));
    const along = unit.map((part) => product(part, dotted(unit, FORCE)));
    const changes = along.map((part, axis) => (keeps === 'along' ? subtract(part, FORCE[axis]) : product(-1, part)));
    return { forces: () => field(fix, state, changes) };
  };
}

const springToSites: Style = async (words, context, fix): Promise<Behavior> => {
  const { state } = context;
  const stiffness = readSetting(words, 'the stiffness');
  const axes = words.left > 0 ? words.choice('direction', ['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z']) : 'xyz';
  const starts = await state.host.keep(fix.place, UNWRAPPED);
  const site = perAxis((axis) => (axes.includes(AXIS_NAMES[axis]) ? starts[axis] : null));
  return {
    values: energyOf(fix, state),
    forces: async () => [
      tether({
        name: forceName(fix),
        group: fix.group,
        site,
        stiffness: await lowered(stiffness, context, 'per-atom'),
      }),
    ],
  };
};

/** A spring from a group's centre of mass to a point, or to that of another group. Atoms share its force by their mass. */
const spring: Style = (words, { state }, fix) => {
  const other =
    words.choice('spring style', ['tether', 'couple']) === 'couple'
      ? state.group(words.word('the other group'))
      : undefined;
  const stiffness = words.number('the stiffness');
  const point = perAxis(() => (words.accept('NULL') ? undefined : words.number('the coordinate')));
  const rest = words.nonNegative('the rest length');
  const shareIn = (group: string): Expression => product(members(group), divide(MASS, sumOver(members(group), MASS)));
  // The stretch is Σ share × position, with the signs of the two ends.
  const share = other === undefined ? shareIn(fix.group) : subtract(shareIn(other), shareIn(fix.group));
  const offsets = point.map((part, axis) =>
    part === undefined ? 0 : subtract(sumOver(1, product(share, UNWRAPPED[axis])), part),
  );
  const length = apply('max', 1e-10, apply('sqrt', dotted(offsets, offsets)));
  const pull = offsets.map((offset) => product(-stiffness, offset, rest === 0 ? 1 : subtract(1, divide(rest, length))));
  const stretch = subtract(length, rest);
  const energy = product(stiffness / 2, stretch, stretch, shareIn(fix.group));
  return {
    values: {
      ...{ ...energyOf(fix, state), length: 4 },
      async vector() {
        const [x, y, z, extent] = await Promise.all([...pull, stretch].map((part) => state.host.evaluate(part)));
        return [...scaled([x, y, z], other === undefined ? 1 : -1), Math.sign(extent) * Math.hypot(x, y, z)];
      },
    },
    forces: () =>
      field(
        { ...fix, group: 'all' },
        state,
        pull.map((part) => product(part, share)),
        energy,
      ),
  };
};

/** A force in the units' energy per length, for one proton in a field of one volt per ångström. */
const VOLTS = { lj: 1, real: 23.060549, metal: 1 };

export const forceStyles: Record<string, Style> = {
  setforce: replacing('per-atom', (value, force) => simplified('subtract', value, force)),
  aveforce: replacing('global', (value, force, where) =>
    subtract(add(value, divide(sumOver(where, force), apply('max', 1, sumOver(where, 1)))), force),
  ),
  addforce: adding(() => 1),
  efield: adding((state) => {
    state.needColumn('charge', 'fix efield');
    return product(VOLTS[state.units], symbol('charge'));
  }),
  gravity,
  viscous,
  lineforce: projecting('along'),
  planeforce: projecting('across'),
  'spring/self': springToSites,
  spring,
};
