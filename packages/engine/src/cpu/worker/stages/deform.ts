import type { StepPart } from '@shadowbox/model';
import { deformedCell } from '../../../step/deformation.ts';
import { evaluateGlobal } from '../formulas.ts';
import type { Stage, StageContext } from './stage.ts';

export function deformStage(
  part: Extract<StepPart, { part: 'deform' }>,
  { domain, neighborhood, name }: StageContext,
): Stage {
  return {
    moveCell() {
      neighborhood.deform(
        deformedCell(name, part, domain, (formula) => evaluateGlobal(domain, formula)),
        part.remap,
      );
    },
  };
}
