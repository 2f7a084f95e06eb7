import { largestOf } from '@shadowbox/engine/accelerator';
import type { EmbeddedAtomTables, EvenTables, TripletTable } from '@shadowbox/model';
import { literal, type Section } from '../program.ts';
import { interactionStage } from './forces.ts';
import { identifier } from './pair.ts';
import type { Stage, StageContext } from './stage.ts';

export function embeddedAtomStage(force: EmbeddedAtomTables, context: StageContext): Stage {
  const { program } = context;
  const { embedding } = force;
  const add = ({ coefficients, intervals, step }: EvenTables): string =>
    `EvenTables(${program.addNumbers(coefficients)}u, ${intervals}u, ${literal(1 / step)})`;
  const [slope, energy] = [program.addExtra(), program.addExtra()];
  const metal = `Metal(${literal(largestOf(force.cutoffs))}, ${program.addNumbers(force.elements)}u, ${force.elementCount}u,
    ${literal(typeof embedding === 'number' ? embedding : 0)}, ${add(force.densities)}, ${add(force.pairs)},
    ${typeof embedding === 'number' ? 'EvenTables()' : add(embedding)}, ${slope}u)`;
  const codeFor = (section: Section, isMeasuring: boolean): string => {
    if (!isMeasuring) {
      const code = `let both = embed(${metal}, row); storeExtra(index, ${energy}u, both.x); storeExtra(index, ${slope}u, both.y);`;
      section.forEach({ name: 'embed', code, usesList: true });
      section.barrier();
    }
    return `tally = embeddedForces(${metal}, row); tally.energy += loadExtra(index, ${energy}u);`;
  };
  return interactionStage({ kernel: 'embedded', usesList: true, codeFor }, context);
}

export function tripletStage(force: TripletTable, context: StageContext): Stage {
  const { program } = context;
  const pullOnArm = `pullOnArm_${identifier(force.potential)}`;
  const [elements, entries] = [force.elements, force.rows.flat()].map((numbers) => program.addNumbers(numbers));
  const code = `let triplets = Triplets(${literal(force.fullCutoff)}, ${elements}u, ${entries}u, ${force.elementCount}u);
    let own = elementOf(triplets.elements, particle.kind);
    for (var place = 0u; own >= 0 && place < visitCount(row); place++) {
      let arm = armAt(triplets, row, place);
      if arm.element < 0 { continue; }
      let given = ${pullOnArm}(triplets, row, own, arm);
      tally.force += ${pullOnArm}(triplets, arm.index, arm.element, Arm(index, own, -arm.direction, arm.distance)).xyz - given.xyz;
      tally.energy += given.w;
      addVirial(&tally, arm.distance * arm.direction, given.xyz);
    }`;
  program.readsOthersLists = true;
  return interactionStage({ kernel: 'triplet', usesList: true, codeFor: () => code }, context);
}
