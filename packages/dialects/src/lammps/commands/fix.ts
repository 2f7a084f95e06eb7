import {
  InputError,
  Registry,
  langevin,
  noseHoover,
  ramp,
  velocityVerlet,
  type Expression,
  type Method,
  type Place,
} from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import { LACKING } from '../lacking.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { placed, typeName } from '../system/host.ts';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import { Temperature, temperatureNamed } from '../thermo/computes.ts';
import { apply, members, sumOver } from '../variables/algebra.ts';
import { Lowering } from '../variables/evaluate.ts';
import { readSeed } from './atoms.ts';
import { defineGroup, deleteGroup } from './group.ts';

interface Behavior {
  /** Asked at the start of each run. */
  method?(): Method | Promise<Method>;
  moves?: boolean;
  /** For a thermostat: whether the energy that it takes out is reported. */
  tallies?: boolean;
  /** The compute that a Nosé-Hoover chain takes its degrees of freedom from. */
  temperature?: string;
}

export interface Fix extends Behavior {
  group: string;
  place: Place;
  /** The method that the simulation has for it, as JSON. */
  applied?: string;
}

type Style = (words: Arguments, context: Context, name: string, group: string) => Behavior | Promise<Behavior>;

const rampOrConstant = (start: number, end: number): Expression => (start === end ? start : ramp(start, end));
/** The name of a group that the dialect keeps for a fix. */
const movingPart = (name: string): string => `the moving atoms of fix ${name}`;

const nvt: Style = async (words, { state }, name, group) => {
  let target: { temperature: Expression; damping: number } | undefined;
  let [chainLength, substeps, drag] = [3, 1, 0];
  await words.keywords(
    {
      temp: () =>
        (target = {
          temperature: rampOrConstant(words.positive('the first temperature'), words.positive('the last temperature')),
          damping: words.positive('the damping time'),
        }),
      tchain: () => (chainLength = words.integer('the length of the chain', 1, 100)),
      tloop: () => (substeps = words.integer('the number of substeps', 1, 1000)),
      drag: () => (drag = words.nonNegative('the drag')),
      // These four concern a barostat alone.
      mtk: () => words.flag(),
      pchain: () => words.integer('the length of the chain'),
      ploop: () => words.integer('the number of substeps'),
      nreset: () => words.integer('the interval'),
    },
    'iso aniso tri x y z xy xz yz couple dilate fixedpoint flip ptemp scalexy scalexz scaleyz update',
  );
  if (!target)
    throw new InputError(
      'fix nvt needs a temperature. Add "temp", the first and last temperature, and the damping time.',
    );
  state.computes.set(`${name}_temp`, new Temperature(state, group));
  return {
    moves: true,
    tallies: true,
    temperature: `${name}_temp`,
    method(this: Behavior) {
      const removedDegreesOfFreedom = temperatureNamed(state, this.temperature!).removed;
      return noseHoover({ name, group, ...target!, chainLength, substeps, drag, removedDegreesOfFreedom });
    },
  };
};

/** In LAMMPS the bath is a force, so it does nothing to atoms that no fix moves. */
async function movingAtoms(state: State, name: string, { group, place }: Fix): Promise<string> {
  const movers = [...state.fixes.values()].filter(({ moves }) => moves).map((fix) => fix.group);
  if (movers.includes('all') || movers.includes(group)) return group;
  const isMoved = movers.map(members).reduce((any, each) => apply('or', any, each), 0);
  if ((await state.host.evaluate(sumOver(members(group), apply('not', isMoved)))) === 0) return group;
  await defineGroup(state, place, movingPart(name), apply('and', members(group), isMoved));
  return movingPart(name);
}

const bath: Style = async (words, context, name) => {
  const { state } = context;
  const start = words.peek()?.startsWith('v_') ? words.word('').slice(2) : words.nonNegative('the first temperature');
  const [end, damping, seed] = [
    words.nonNegative('the last temperature'),
    words.positive('the damping time'),
    readSeed(words, state),
  ];
  const dampingByType: Record<string, number> = {};
  let [zeroNetNoise, tallies] = [false, false];
  const onlyNo = (keyword: string) => (): void => {
    if (!words.accept('no')) throw unsupported(`The LAMMPS fix langevin keyword "${keyword}"`, 'Drop it.');
  };
  await words.keywords({
    scale: () =>
      (dampingByType[typeName(state.type(words.word('the atom type')))] = damping * words.positive('the ratio')),
    zero: () => (zeroNetNoise = words.flag()),
    tally: () => (tallies = words.flag()),
    ...Object.fromEntries(['gjf', 'angmom', 'omega'].map((keyword) => [keyword, onlyNo(keyword)])),
  });
  return {
    tallies,
    async method() {
      const temperature =
        typeof start === 'number'
          ? rampOrConstant(start, end)
          : await new Lowering(context, 'stepwise').variable(start);
      const group = await movingAtoms(state, name, state.fixes.get(name)!);
      return langevin({ name, group, temperature, damping, dampingByType, zeroNetNoise, seed, integrate: false });
    },
  };
};

const styles = new Registry<Style>('fix style', {
  nve: (_words, _context, name, group) => ({ moves: true, method: () => velocityVerlet({ name, group }) }),
  nvt,
  langevin: bath,
  enforce2d(_, { state }) {
    // A simulation in two dimensions has no z to hold at 0.
    if (state.dimension === 3) throw new InputError('fix enforce2d needs "dimension 2".');
    return {};
  },
});

/** Gives the simulation the methods that are new or changed. The others keep their state. */
export async function applyFixes(state: State): Promise<void> {
  for (const fix of state.fixes.values()) {
    try {
      const method = await fix.method?.();
      if (!method || JSON.stringify(method) === fix.applied) continue;
      await (await state.host.simulation()).setMethod(method);
      fix.applied = JSON.stringify(method);
    } catch (error) {
      throw placed(error, fix.place);
    }
  }
}

async function removeFix(state: State, name: string): Promise<void> {
  const { applied, place, temperature } = named('fix', state.fixes, name);
  if (applied) await (await state.host.simulation()).removeMethod(name);
  if (temperature !== undefined) state.computes.delete(`${name}_temp`);
  if (state.groups.includes(movingPart(name))) await deleteGroup(state, place, movingPart(name));
  state.fixes.delete(name);
}

export const fixCommands: Record<string, Command> = {
  async fix(words, context) {
    const { state } = context;
    state.needBox();
    const [name, group] = [words.word('the name of the fix'), state.group(words.word('the group'))];
    const style = words.style('fix style', styles, LACKING.fixes);
    if (state.fixes.has(name)) await removeFix(state, name);
    state.fixes.set(name, { ...(await style(words, context, name, group)), group, place: words.commandPlace });
  },

  unfix: (words, { state }) => removeFix(state, words.word('the name of the fix')),

  fix_modify(words, { state }) {
    const fix = named('fix', state.fixes, words.word('the name of the fix'));
    return words.keywords(
      {
        temp() {
          const name = words.word('the compute');
          const { group } = temperatureNamed(state, name);
          if (fix.temperature === undefined) return;
          if (group !== fix.group)
            throw unsupported(
              'A thermostat that watches another group than its own',
              `Use a compute on the group "${fix.group}".`,
            );
          fix.temperature = name;
        },
        energy() {
          if (words.flag())
            throw unsupported(
              "Adding a thermostat's energy to the potential energy",
              'Print ecouple or econserve instead.',
            );
        },
        'dynamic/dof': () => words.flag(),
      },
      'press virial respa bodyforces',
    );
  },
};
