import type { StepPart } from '@shadowbox/model';
import type { Stage } from './stage.ts';

/** The host moves the cell, in `Timeline`. Positions are fractions, so they follow it unless `warp` holds them back. */
export function deformStage({ remap }: Extract<StepPart, { part: 'deform' }>): Stage {
  const code = remap ? '' : 'addFractions(&particle, now.warp * fractionsOf(particle));';
  return { moveCell: (section) => section.forEach({ name: 'deform', code, writes: ['Position'] }) };
}
