import {
  AXIS_NAMES,
  InputError,
  berendsen,
  brownian,
  bussi,
  langevin,
  setVelocities,
  substitute,
  velocityRescaling,
  type Berendsen,
  type Expression,
  type Method,
} from '@shadowbox/model';
import { readSeed } from '../commands/atoms.ts';
import { readFraction } from '../commands/edit.ts';
import { defineGroup } from '../commands/group.ts';
import type { Context } from '../context.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { typeName } from '../system/host.ts';
import type { State } from '../system/state.ts';
import type { Compute } from '../thermo/computes.ts';
import { Temperature, temperatureNamed } from '../thermo/temperature.ts';
import { add, apply, members, sumOver, symbol, times } from '../variables/algebra.ts';
import { lowered, rampOrConstant, type Behavior, type Fix, type Style } from './fix.ts';

/** The name of a group that the dialect keeps for a fix. */
export const movingPart = (name: string): string => `the moving atoms of fix ${name}`;

export function addCompute(fix: Fix, state: State, ending: string, compute: Compute): string {
  const name = `${fix.name}_${ending}`;
  state.computes.set(name, compute);
  fix.computes.push(name);
  return name;
}

/** The scalar of a thermostat or barostat: the energy that it has taken out. */
export function reservoir(fix: Fix, { host }: State): Behavior {
  const scalar = async (): Promise<number> => {
    if (fix.applied.methods.some(({ kind }) => kind === 'set-velocities'))
      throw unsupported('The energy of a thermostat on a region or a flow');
    const energies = fix.applied.methods.length > 0 ? (await host.sample()).reservoirEnergies : {};
    return fix.applied.methods.reduce((sum, { name }) => sum + (energies[name!] ?? 0), 0);
  };
  return { isReservoir: true, values: { extensive: 'scalar', scalar } };
}

/** For a thermostat that acts on all of its own atoms' motion, or on all of it along some axes. */
export function plainTemperature(fix: Fix, state: State, takesAxes = false): Temperature {
  const temperature = temperatureNamed(state, fix.temperature!);
  if (temperature.group !== fix.group)
    throw unsupported(
      'A thermostat that watches another group than its own',
      `Use a compute on the group "${fix.group}".`,
    );
  if (takesAxes ? temperature.bias.flow || temperature.bias.where : !temperature.isPlain)
    throw unsupported(
      'A temperature with a bias in this thermostat',
      'temp/rescale, temp/berendsen and temp/csvr take one.',
    );
  return temperature;
}

/** The first temperature may be a variable, and the last is then not used. */
function readTarget(words: Arguments, context: Context): () => Promise<Expression> {
  const start = words.peek()?.startsWith('v_') ? words.word('').slice(2) : words.nonNegative('the first temperature');
  const end = words.nonNegative('the last temperature');
  return async () => (typeof start === 'number' ? rampOrConstant(start, end) : lowered(start, context));
}

/** In LAMMPS the bath is a force, so it does nothing to atoms that no fix moves. */
async function movingAtoms(state: State, { name, group, place }: Fix): Promise<string> {
  const movers = [...state.fixes.values()].filter(({ moves }) => moves).map((fix) => fix.group);
  if (movers.includes('all') || movers.includes(group)) return group;
  const isMoved = movers.map(members).reduce((any, each) => apply('or', any, each), 0);
  if ((await state.host.evaluate(sumOver(members(group), apply('not', isMoved)))) === 0) return group;
  await defineGroup(state, place, movingPart(name), apply('and', members(group), isMoved));
  return movingPart(name);
}

const bath: Style = async (words, context, fix) => {
  const { state } = context;
  const [target, damping, seed] = [
    readTarget(words, context),
    words.positive('the damping time'),
    readSeed(words, state),
  ];
  const dampingByType: Record<string, number> = {};
  let [zeroNetNoise, tallies] = [false, false];
  await words.keywords({
    scale: () =>
      (dampingByType[typeName(state.type(words.word('the atom type')))] = damping * words.positive('the ratio')),
    zero: () => (zeroNetNoise = words.flag()),
    tally: () => (tallies = words.flag()),
    ...Object.fromEntries(['gjf', 'angmom', 'omega'].map((keyword) => [keyword, () => words.only('no')])),
  });
  return {
    ...(tallies ? reservoir(fix, state) : { values: { scalar: async () => 0 } }),
    temperature: addCompute(fix, state, 'temp', new Temperature(state, fix.group)),
    async methods() {
      plainTemperature({ ...fix, group: temperatureNamed(state, fix.temperature!).group }, state);
      const [name, temperature, group] = [fix.name, await target(), await movingAtoms(state, fix)];
      return [langevin({ name, group, temperature, damping, dampingByType, zeroNetNoise, seed, integrate: false })];
    },
  };
};

const overdamped: Style = async (words, { state }, { name, group }) => {
  let temperature = words.positive('the temperature');
  const seed = readSeed(words, state);
  let friction: number | undefined;
  await words.keywords(
    {
      gamma_t: () => (friction = words.positive('the friction')),
      rng: () => words.choice('noise', ['uniform', 'gaussian', 'none']) === 'none' && (temperature = 0),
    },
    'gamma_r gamma_r_eigen gamma_t_eigen dipole rotation_temp planar_rotation',
  );
  if (friction === undefined) throw new InputError('fix brownian needs a friction. Add "gamma_t" and its value.');
  return { moves: true, methods: () => [brownian({ name, group, temperature, friction: friction!, seed })] };
};

/** `growth` is the factor on the thermal energy, as a formula of the temperatures `found` and `target`. */
function rescaling(
  context: Context,
  fix: Fix,
  target: () => Promise<Expression>,
  describe: (options: Omit<Berendsen, 'kind' | 'damping'>) => Method,
  rule?: { growth: string; every: number },
): Behavior {
  const { state } = context;
  const { name, group } = fix;
  return {
    ...reservoir(fix, state),
    temperature: addCompute(fix, state, 'temp', new Temperature(state, group)),
    async methods() {
      const watched = temperatureNamed(state, fix.temperature!);
      if (watched.bias.flow || watched.bias.where) {
        if (!rule)
          throw unsupported('This thermostat on the temperature of a region, or of a flow', 'Use temp/berendsen.');
        const found = watched.formula;
        const excess = substitute(`if(found > 0, sqrt(${rule.growth}), 1) - 1`, { found, target: await target() });
        const values = watched.axes.map((axis) => {
          const key = `v${AXIS_NAMES[axis]}`;
          return [key, add(symbol(key), times(excess, watched.bias.where ?? 1, watched.thermalVelocity(axis)))];
        });
        return [setVelocities({ name, group, every: rule.every, ...Object.fromEntries(values) })];
      }
      const measured = {
        measuredGroup: watched.group,
        axes: watched.axes.map((axis) => AXIS_NAMES[axis]),
        removedDegreesOfFreedom: watched.removedFromAxes,
      };
      return [describe({ name, group, temperature: await target(), integrate: false, ...measured })];
    },
  };
}

export const thermostatStyles: Record<string, Style> = {
  langevin: bath,
  brownian: overdamped,
  'temp/rescale'(words, context, fix) {
    const [every, target] = [words.integer('the interval', 1), readTarget(words, context)];
    const [window, fraction] = [words.nonNegative('the window'), readFraction(words)];
    const growth = `if(abs(found - target) > ${window}, 1 + ${fraction} * (target / found - 1), 1)`;
    return rescaling(context, fix, target, (options) => velocityRescaling({ ...options, every, window, fraction }), {
      growth,
      every,
    });
  },
  'temp/berendsen'(words, context, fix) {
    const [target, damping] = [readTarget(words, context), words.positive('the damping time')];
    return rescaling(context, fix, target, (options) => berendsen({ ...options, damping }), {
      growth: `max(0, 1 + timestep / ${damping} * (target / found - 1))`,
      every: 1,
    });
  },
  'temp/csvr'(words, context, fix) {
    const [target, damping] = [readTarget(words, context), words.positive('the damping time')];
    const seed = readSeed(words, context.state);
    return rescaling(context, fix, target, (options) => bussi({ ...options, damping, seed }));
  },
};
