import { Registry } from '../registry.ts';
import { oneKindOf } from '../schema.ts';
import { deformKind, type Deform } from './deform.ts';
import type { MethodKind } from './kind.ts';
import { langevinKind, type Langevin } from './langevin.ts';
import { noseHooverKind, type NoseHoover } from './nose-hoover.ts';
import { velocityVerletKind, type VelocityVerlet } from './velocity-verlet.ts';

export type Method = VelocityVerlet | Langevin | NoseHoover | Deform;

export const methodKinds = new Registry<MethodKind<Method>>('method', {
  'velocity-verlet': velocityVerletKind,
  langevin: langevinKind,
  'nose-hoover': noseHooverKind,
  deform: deformKind,
});

export const methodSchema = oneKindOf<Method>(
  'method',
  methodKinds.entries.map(({ schema }) => schema),
);
