import { SimulationError, determinant, perAxis, type StepPart } from '@shadowbox/model';
import { evaluateGlobal } from '../formulas.ts';
import type { Stage, StageContext } from './stage.ts';

export function deformStage(
  part: Extract<StepPart, { part: 'deform' }>,
  { domain, neighborhood, name }: StageContext,
): Stage {
  return {
    moveCell() {
      const { cell, step } = domain;
      const vectors = perAxis((vector) =>
        perAxis((axis) => {
          const formula = part.vectors[3 * vector + axis];
          return formula === null ? cell.vectors[vector][axis] : evaluateGlobal(domain, formula);
        }),
      );
      const growth = determinant(vectors) / determinant(cell.vectors);
      if (!(growth > 0 && growth < Infinity)) {
        throw new SimulationError(`Step ${step}: "${name}" leaves the cell no volume. Keep its lengths above zero.`, {
          step,
        });
      }
      neighborhood.deform({ ...cell, vectors }, part.remap);
    },
  };
}
