import { Registry } from '../registry.ts';
import { oneKindOf } from '../schema.ts';
import { externalKind, type ExternalForce } from './external.ts';
import type { ForceKind } from './kind.ts';
import { lennardJonesKind, type LennardJones } from './lennard-jones.ts';

export type Force = LennardJones | ExternalForce;

export const forceKinds = new Registry<ForceKind<Force>>('force', {
  'lennard-jones': lennardJonesKind,
  external: externalKind,
});

export const forceSchema = oneKindOf<Force>(
  'force',
  forceKinds.entries.map(({ schema }) => schema),
);
