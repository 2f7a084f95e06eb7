import { UNITS, randomKey, type PartOf } from '@shadowbox/model';
import { literal } from '../program.ts';
import { Ledger, addKey, inGroup, sumMotion, thermalEnergy, type Stage, type StageContext } from './stage.ts';

export function brownianStage(part: PartOf<'brownian'>, context: StageContext): Stage {
  const { setup, program, name } = context;
  const { mask } = part;
  const { kineticToEnergy } = UNITS[setup.units];
  const bathOf = (spread: number, mobility = 0): number[] => [-1, spread, setup.dimension === 3 ? spread : 0, mobility];
  const mobilities = part.frictionByType.map((friction) => 1 / (friction * kineticToEnergy));
  const noise = program.addTable(
    mobilities.map((mobility) => bathOf(Math.sqrt((2 * mobility) / setup.timestep), mobility)),
  );
  const maxwell = program.addTable(setup.types.map(({ mass }) => bathOf(Math.sqrt(1 / (mass * kineticToEnergy)))));
  const [noiseKey, velocityKey] = ['', ' velocities'].map((use) =>
    addKey(context, randomKey(part.seed ?? setup.seed, 'brownian', name + use)),
  );
  const ledger = new Ledger(context);
  // The ledger counts a gain of m v²; heat is the opposite.
  const addHeat = ledger.add(`${literal(-setup.timestep / kineticToEnergy)} * dot(particle.force, particle.velocity)`);
  let motion = 0;
  return {
    kickAndDrift(section) {
      const code = `let bath = tables[${noise}u + particle.kind];
        thermalize(&particle, bath, ${thermalEnergy(context, section, part.temperature, 'allowed')}, ${noiseKey});
        particle.velocity += bath.w * particle.force;`;
      section.forEach({ name: 'thermalize', code: inGroup(mask, code), writes: ['Velocity'] });
    },
    finishDrift: (section) =>
      section.forEach({
        name: 'drift',
        code: inGroup(mask, `${addHeat} drift(&particle, shape.timestep);`),
        writes: ['Position'],
      }),
    kick(section) {
      const code = `${addHeat}
        thermalize(&particle, tables[${maxwell}u + particle.kind], ${thermalEnergy(context, section, part.temperature, 'allowed')}, ${velocityKey});`;
      section.forEach({ name: 'thermalize', code: inGroup(mask, code), writes: ['Velocity'] });
    },
    measure(section) {
      ledger.hooks.measure(section);
      motion = sumMotion(section, mask) + 1;
    },
    reservoirEnergy: (results) => ledger.hooks.reservoirEnergy(results) - (kineticToEnergy / 2) * results(motion)[0],
    save: ledger.hooks.save,
  };
}
