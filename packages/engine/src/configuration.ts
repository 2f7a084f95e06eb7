import {
  InputError,
  UNITS,
  forceKinds,
  methodKinds,
  within,
  type Force,
  type Method,
  type Scope,
  type Settings,
  type Slabs,
  type UnitsName,
} from '@shadowbox/model';
import type { Setup } from './backend.ts';

/** The descriptions that a simulation is made of. It is never changed: a change makes a new one, once that is known to be valid. */
export interface Configuration extends Scope {
  units: UnitsName;
  settings: Settings;
  forces: ReadonlyMap<string, Force>;
  /** `serial` tells a method from an earlier one of the same name, whose state it must not inherit. */
  methods: ReadonlyMap<string, { method: Method; serial: number }>;
}

export function nameOf(description: Force | Method): string {
  return description.name ?? description.kind;
}

/** Each partition has its own arrays and links, so a grid far finer than any machine needs would exhaust memory. */
const MOST_PARTITIONS = 65_536;

function checkGrid(slabs: readonly Slabs[], dimension: number): void {
  const [a, b, c] = slabs.map((along) => (typeof along === 'number' ? along : along.length + 1));
  if (dimension === 2 && c > 1) throw new InputError('A plane cannot be cut along z. Give 1 as the third count.');
  if (a * b * c > MOST_PARTITIONS)
    throw new InputError(
      `This grid has ${a * b * c} partitions, and ${MOST_PARTITIONS} is the most. One for each thread is enough.`,
    );
}

/** Looks up every name and fills in every default; throws an `InputError` for what does not fit together. */
export function resolveSetup(configuration: Configuration): Setup {
  const { units, dimension, types, groups, columns, settings } = configuration;
  const { skin = UNITS[units].defaultSkin, every = 1, delay = 0, check = true } = settings.neighbors ?? {};
  const { partitions = 'auto' } = settings;
  if (partitions !== 'auto') within(['partitions'], () => checkGrid(partitions, dimension));
  const parts = [...configuration.methods].flatMap(([name, { method, serial }], index) =>
    within(['method', index], () => methodKinds.get(method.kind).resolve(method, configuration)).map((part) => ({
      name,
      key: `${serial} ${part.part}`,
      part,
    })),
  );
  return {
    units,
    dimension,
    types,
    groups,
    columns,
    partitions,
    parts,
    timestep: settings.timestep ?? UNITS[units].defaultTimestep,
    precision: settings.precision ?? 'mixed',
    lostParticles: settings.lostParticles ?? 'error',
    seed: settings.seed ?? 1,
    neighbors: { skin, every, delay, check },
    forces: [...configuration.forces].map(([name, force], index) => ({
      name,
      force: within(['forces', index], () => forceKinds.get(force.kind).resolve(force, configuration)),
    })),
  };
}
