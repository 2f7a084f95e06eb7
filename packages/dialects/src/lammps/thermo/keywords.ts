// The quantities that the thermo table and formulas know by name.
import { cellOfBox } from '@shadowbox/formats';
import {
  MEMBERS,
  Registry,
  TENSOR_NAMES,
  type TopologyKind,
  UNITS,
  dot,
  norm,
  type Expression,
} from '@shadowbox/model';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import { add, apply, subtract, sumOver, symbol, times } from '../variables/algebra.ts';
import { energyOfForces, potentialEnergy, reservoirEnergy, type Compute } from './computes.ts';
import { temperatureNamed } from './temperature.ts';

export interface Keyword {
  heading: string;
  value(state: State): number | Promise<number>;
  isInteger?: boolean;
  /** Divided by the number of atoms under `thermo_modify norm yes`. */
  isExtensive?: boolean;
  /** It counts steps or seconds, so its mean says nothing. */
  isClock?: boolean;
  /** It cannot change within a run. */
  isSteady?: boolean;
  /** It is steady unless a fix changes the box. */
  followsBox?: boolean;
  /** Its formula, for workers to evaluate at each step. */
  stepwise?(state: State): Expression;
}

const count = async ({ host }: State): Promise<number> => (await host.simulation()).count;
const potential = (state: State): Promise<number> => potentialEnergy(state).scalar();
const kinetic = (state: State): Promise<number> => temperatureNamed(state, state.thermo.temperature).thermalEnergy();
const total = async (state: State): Promise<number> => (await potential(state)) + (await kinetic(state));
const pressure = (state: State): Compute => named('compute', state.computes, state.thermo.pressure);
const energy = (heading: string, value: Keyword['value']): Keyword => ({ heading, value, isExtensive: true });
const steady = (heading: string, value: Keyword['value']): Keyword => ({ heading, value, isSteady: true });
const clock = (heading: string, value: Keyword['value']): Keyword => ({ heading, value, isClock: true });
const counted = (heading: string, value: Keyword['value']): Keyword => ({ ...steady(heading, value), isInteger: true });
const links = (heading: string, kind: TopologyKind): Keyword =>
  counted(heading, async ({ host }) => {
    const { topology } = await host.simulation();
    return (topology[kind] ?? []).reduce((sum, { ids }) => sum + ids.length / MEMBERS[kind], 0);
  });
/** Of the forces whose names start with one of these words. */
const part = (heading: string, ...starts: string[]): Keyword =>
  energy(heading, (state) => energyOfForces(state, (name) => starts.includes(name.split(' ')[0])));
/** `formula` is the engine's name for it, if there is one. */
const ofBox = (heading: string, value: Keyword['value'], formula?: string): Keyword => ({
  ...steady(heading, value),
  followsBox: true,
  stepwise: formula === undefined ? undefined : () => symbol(formula),
});
const capital = (name: string): string => name[0].toUpperCase() + name.slice(1);
const FORCES = ['fx', 'fy', 'fz'].map(symbol);

export function secondsRunning({ host, run }: State): number {
  return host.isRunning && host.step > run.start ? (performance.now() - run.began) / 1000 : 0;
}

function stepsSince(heading: string, origin: (state: State) => number): Keyword {
  return {
    ...clock(heading, (state) => state.host.step - origin(state)),
    isInteger: true,
    stepwise: (state) => subtract(symbol('step'), origin(state)),
  };
}

function builds(heading: string, which: 'all' | 'dangerous'): Keyword {
  return { ...clock(heading, ({ run }) => run.builds[which]), isInteger: true };
}

/** Per second, since the last row of the table. */
function rate(heading: string, quantity: 'step' | 'time'): Keyword {
  return clock(heading, (state) => {
    const seconds = secondsRunning(state) - state.run.lastRow.seconds;
    return seconds > 0 ? (state.host[quantity] - state.run.lastRow[quantity]) / seconds : 0;
  });
}

function ofAxis(letter: string, axis: number): [string, Keyword][] {
  const edge = (state: State, offset: number): readonly [number, number, number] =>
    cellOfBox(state.box).vectors[(axis + offset) % 3];
  const angle = (state: State): number =>
    (Math.acos(dot(edge(state, 1), edge(state, 2)) / (norm(edge(state, 1)) * norm(edge(state, 2)))) * 180) / Math.PI;
  const angleName = ['alpha', 'beta', 'gamma'][axis];
  const values: Record<string, Keyword['value']> = {
    [`l${letter}`]: ({ box }) => box.upper[axis] - box.lower[axis],
    [`${letter}lo`]: ({ box }) => box.lower[axis],
    [`${letter}hi`]: ({ box }) => box.upper[axis],
    [TENSOR_NAMES[3 + axis]]: ({ box }) => box.tilt?.[axis] ?? 0,
    [`cell${'abc'[axis]}`]: (state) => norm(edge(state, 0)),
  };
  return [
    ...Object.entries(values).map(([name, value]): [string, Keyword] => [
      name,
      ofBox(capital(name), value, /^[lxy][xyz]$/.test(name) ? name : undefined),
    ]),
    [`${letter}lat`, steady(capital(`${letter}lat`), ({ lattice }) => lattice.spacings[axis])],
    [`cell${angleName}`, ofBox(`Cell${capital(angleName)}`, angle)],
  ];
}

export const thermoKeywords = new Registry<Keyword>('thermo keyword', {
  step: stepsSince('Step', () => 0),
  elapsed: stepsSince('Elapsed', ({ run }) => run.start),
  elaplong: stepsSince('Elaplong', ({ run }) => run.ramp.start),
  dt: steady('Dt', ({ timestep }) => timestep),
  time: { ...clock('Time', ({ host }) => host.time), stepwise: () => symbol('time') },
  cpu: clock('CPU', secondsRunning),
  tpcpu: rate('T/CPU', 'time'),
  spcpu: rate('S/CPU', 'step'),
  cpuremain: clock(
    'CPULeft',
    (state) =>
      (secondsRunning(state) * (state.run.end - state.host.step)) / Math.max(1, state.host.step - state.run.start),
  ),
  part: counted('Part', () => 0),
  timeremain: steady('TimeoutLeft', () => 0),
  atoms: counted('Atoms', count),
  temp: { heading: 'Temp', value: (state) => temperatureNamed(state, state.thermo.temperature).scalar() },
  press: { heading: 'Press', value: (state) => pressure(state).scalar!() },
  pe: energy('PotEng', potential),
  ke: energy('KinEng', kinetic),
  etotal: energy('TotEng', total),
  evdwl: part('E_vdwl', 'pair'),
  epair: part('E_pair', 'pair', 'coul'),
  etail: energy('E_tail', async ({ host }) => (await host.sample()).tailEnergy),
  ecoul: part('E_coul', 'coul'),
  ebond: part('E_bond', 'bond'),
  eangle: part('E_angle', 'angle'),
  edihed: part('E_dihed', 'dihedral'),
  eimp: part('E_impro', 'improper'),
  emol: part('E_mol', 'bond', 'angle', 'dihedral', 'improper'),
  elong: steady('E_long', () => 0),
  enthalpy: energy(
    'Enthalpy',
    async (state) =>
      (await total(state)) +
      ((await pressure(state).scalar!()) * state.volume) / UNITS[state.units].energyDensityToPressure,
  ),
  ecouple: energy('Ecouple', (state) => reservoirEnergy(state)),
  econserve: energy('Econserve', async (state) => (await total(state)) + (await reservoirEnergy(state))),
  vol: ofBox('Volume', ({ volume }) => volume, 'volume'),
  density: ofBox(
    'Density',
    async ({ host, volume, units }) =>
      ((await host.evaluate(sumOver(1, symbol('mass')))) / volume) * UNITS[units].massDensityToDensity,
  ),
  ...Object.fromEntries([...'xyz'].flatMap(ofAxis)),
  bonds: links('Bonds', 'bonds'),
  angles: links('Angles', 'angles'),
  dihedrals: links('Diheds', 'torsions'),
  impropers: links('Impros', 'impropers'),
  ...Object.fromEntries(
    TENSOR_NAMES.map((pair, index): [string, Keyword] => [
      `p${pair}`,
      { heading: `P${pair}`, value: async (state) => (await pressure(state).vector!())[index] },
    ]),
  ),
  fmax: {
    heading: 'Fmax',
    value: async ({ host }) =>
      Math.max(
        0,
        await host.evaluate({
          reduce: 'largest',
          of: FORCES.reduce((most, each) => apply('max', most, apply('abs', each)), 0),
        }),
      ),
  },
  fnorm: {
    heading: 'Fnorm',
    value: async ({ host }) =>
      Math.sqrt(await host.evaluate(sumOver(1, add(...FORCES.map((each) => times(each, each)))))),
  },
  nbuild: builds('Nbuild', 'all'),
  ndanger: builds('Ndanger', 'dangerous'),
});

export async function keywordValue(keyword: Pick<Keyword, 'value' | 'isExtensive'>, state: State): Promise<number> {
  const value = await keyword.value(state);
  const isPerAtom = keyword.isExtensive && (state.thermo.isNormalized ?? state.units === 'lj');
  return isPerAtom ? value / Math.max(1, await count(state)) : value;
}
