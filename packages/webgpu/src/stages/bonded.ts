import { MEMBERS, type BondedTable } from '@shadowbox/model';
import { linkTableOf } from '../links.ts';
import { interactionStage } from './forces.ts';
import type { Stage, StageContext } from './stage.ts';

const ADDERS = { bonds: 'addBond', angles: 'addAngle', torsions: 'addTorsion', impropers: 'addTorsion' };

export function bondedStage({ kind, rows, spline }: BondedTable, context: StageContext): Stage {
  const { program } = context;
  const terms = program.addNumbers(rows.flat());
  const curves = spline ? `${program.addNumbers(spline.coefficients)}u, ${spline.intervals}u, ${spline.bits}u` : '';
  const code = `let items = itemsOf(${linkTableOf(kind)}u, index);
    for (var item = items.x; item < items.y; item += ${2 + MEMBERS[kind]}u) {
      ${ADDERS[kind]}(&tally, item, ${terms}u + TERM_ROWS * links[item], vec3u(${curves}));
    }`;
  return interactionStage({ kernel: kind.slice(0, -1), usesList: false, codeFor: () => code }, context);
}
