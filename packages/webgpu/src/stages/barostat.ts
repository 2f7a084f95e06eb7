import {
  allTails,
  chainLoss,
  deformation,
  pistonEnergy,
  pistonOf,
  restingPiston,
  stateOf,
  transposed,
  type Piston,
} from '@shadowbox/engine/accelerator';
import { AXES, UNITS, call, cellVolume, substitute, type Matrix, type PartOf } from '@shadowbox/model';
import { translate } from '../formulas.ts';
import { literal, type Section } from '../program.ts';
import { tensorAt } from './forces.ts';
import { Chain } from './nose-hoover.ts';
import { thermalEnergy, type Results, type Stage, type StageContext } from './stage.ts';

/** The layout of its rows is in `wgsl/integrate/barostat.wgsl`. */
export function barostatStage(part: PartOf<'barostat'>, context: StageContext): Stage {
  const { setup, program, arrival } = context;
  const { kineticToEnergy, energyDensityToPressure } = UNITS[setup.units];
  const start = context.state ? pistonOf(context.state) : restingPiston(part, arrival.cell);
  const volumeOf = (vectors: Matrix): number => cellVolume({ ...arrival.cell, vectors }, setup.dimension);
  const halves = (tensor: readonly number[]): number[][] => [tensor.slice(0, 3), tensor.slice(3)];
  const first = program.addResults([
    [...start.rates.slice(0, 3), start.massEnergy],
    start.rates.slice(3),
    ...halves(start.target),
  ]);
  const table = program.addTable([
    ...halves(part.dampings.map((damping) => damping ** -2)),
    [...AXES.map((axis) => Number(part.coupled.includes(axis))), allTails(setup, arrival.countByType, 1).virial],
    ...transposed(deformation(start.reference, arrival.cell.vectors)).map((column) => [
      ...column,
      volumeOf(start.reference),
    ]),
  ]);
  const piston = `Piston(${first}u, ${table}u, ${setup.dimension}.0, ${part.exact})`;
  const chained = { ...part, damping: Math.min(...part.dampings) };
  const chain = new Chain(chained, start.chain, context, start.massEnergy);

  const sumTensors = (section: Section): number => {
    const virial = halves(program.virialSlots).map(
      (slots) => `vec4f(${slots.map((slot) => `loadExtra(index, ${slot}u)`)}, 0.0)`,
    );
    const code = `let momentum = ${literal(kineticToEnergy)} * particle.mass * particle.velocity;
      values = array(vec4f(momentum * particle.velocity, 0.0), vec4f(momentum.xxy * particle.velocity.yzz, 0.0), ${virial});`;
    return section.reduce('SUM', 4, { name: 'sumPressure', code });
  };
  const push = (totals: number): string =>
    `pushPiston(${piston}, ${totals}u, ${literal(1 - chainLoss(chained, setup.timestep))});`;
  const cool = (section: Section): string => {
    const energy =
      part.temperature === null ? `sums[${first}].w` : thermalEnergy(context, section, part.temperature, 'refused');
    const massEnergy = `sums[${first}].w`;
    const motion = `pistonMotion(${piston}, ${massEnergy})`;
    const advance = chain.advance(energy, motion, literal(part.degreesOfFreedom), '1.0', massEnergy);
    return `${advance} scalePiston(${piston}, ${chain.growth});`;
  };
  const drag = (section: Section): void =>
    section.forEach({
      name: 'dragVelocities',
      code: `particle.velocity += pistonDrag(${piston}, particle.velocity);`,
      writes: ['Velocity'],
    });

  const pistonAt = (results: Results): Piston => ({
    rates: [...tensorAt(results, first)],
    reference: start.reference,
    massEnergy: results(first)[3],
    target: [...tensorAt(results, first + 2)],
    rampWork: start.rampWork + results(first + 1)[3] + chain.rampWork(results, part.degreesOfFreedom),
    chain: chain.save(results),
  });

  return {
    beforeKick(section) {
      const targets = part.pressure.map((formula) =>
        translate(call('divide', formula ?? 0, energyDensityToPressure), section, setup),
      );
      const totals = sumTensors(section);
      const ofParticles = `dot(sums[${totals}].xyz, vec3f(1.0)) / (${setup.dimension}.0 * max(1.0, f32(control.count) - 1.0))`;
      const massEnergy =
        part.temperature === null
          ? `select(${ofParticles}, sums[${first}].w, sums[${first}].w > 0.0)`
          : thermalEnergy(context, section, substitute(part.temperature, { progress: 0 }), 'refused');
      section.once(
        'advancePiston',
        `aimPiston(${piston}, ${massEnergy}, vec3f(${targets.slice(0, 3)}), vec3f(${targets.slice(3)}));
        ${cool(section)} ${push(totals)}
        if !isHalted() { useSkin(${piston}); stretchCell(${piston}); }`,
      );
      drag(section);
    },
    moveCell: (section) => section.once('stretchCell', `stretchCell(${piston});`),
    afterKick(section) {
      drag(section);
      const totals = sumTensors(section);
      section.once('advancePiston', push(totals) + cool(section));
    },
    reservoirEnergy: (results, { cell, count }) => pistonEnergy(pistonAt(results), part, count, volumeOf, cell.vectors),
    rampWork: (results) => pistonAt(results).rampWork,
    save: (results) => stateOf(pistonAt(results)),
  };
}
