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

function checkGrid([, , third]: readonly Slabs[], dimension: number): void {
  if (dimension === 2 && (typeof third === 'number' ? third > 1 : third.length > 0))
    throw new InputError('A plane cannot be cut along z. Give 1 as the third count.');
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
