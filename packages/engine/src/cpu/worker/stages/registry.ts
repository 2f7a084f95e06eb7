import { Registry, type ResolvedForce, type StepPart } from '@shadowbox/model';
import { deformStage } from './deform.ts';
import { externalStage } from './external.ts';
import { langevinStage } from './langevin.ts';
import { noseHooverStage } from './nose-hoover.ts';
import { pairStage } from './pair.ts';
import type { Stage, StageContext } from './stage.ts';
import { verletStage } from './verlet.ts';

type Builder<Description> = (description: Description, context: StageContext) => Stage;

const forces: { [Shape in ResolvedForce['shape']]: Builder<Extract<ResolvedForce, { shape: Shape }>> } = {
  pair: pairStage,
  external: externalStage,
};

const parts: { [Part in StepPart['part']]: Builder<Extract<StepPart, { part: Part }>> } = {
  verlet: verletStage,
  langevin: langevinStage,
  'nose-hoover': noseHooverStage,
  deform: deformStage,
};

export const forceStages = new Registry('shape of force', forces as Record<string, Builder<ResolvedForce>>);
export const partStages = new Registry('part of a step', parts as Record<string, Builder<StepPart>>);
