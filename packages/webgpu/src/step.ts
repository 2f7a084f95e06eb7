import { PHASES, type Hook, type Measurement, type Setup, type States } from '@shadowbox/engine/accelerator';
import { UNITS, type ResolvedForce, type StepPart } from '@shadowbox/model';
import { isForHost } from './formulas.ts';
import { MOST_SCALARS, Program, Section, type Kernel } from './program.ts';
import { POTENTIALS } from './sources.ts';
import { deformStage } from './stages/deform.ts';
import { externalStage } from './stages/external.ts';
import { langevinStage } from './stages/langevin.ts';
import { noseHooverStage } from './stages/nose-hoover.ts';
import { pairStage, tensorAt } from './stages/pair.ts';
import type { Results, Stage, StageContext } from './stages/stage.ts';
import { verletStage } from './stages/verlet.ts';

type Builders<Description, Key extends keyof Description> = {
  [Name in Description[Key] & string]?: (
    description: Extract<Description, Record<Key, Name>>,
    context: StageContext,
  ) => Stage;
};
type Builder<Description> = (description: Description, context: StageContext) => Stage;

// What is missing from these tables runs on the CPU only. Pair forces are all in `pairStage`.
const FORCES: Builders<ResolvedForce, 'shape'> = { pair: () => ({}), external: externalStage };
const PARTS: Builders<StepPart, 'part'> = {
  verlet: verletStage,
  langevin: langevinStage,
  'nose-hoover': noseHooverStage,
  deform: deformStage,
};

/** The first thing in a setup that this backend cannot do, in words that follow "cannot do". */
export function unsupportedFeature(setup: Setup): string | undefined {
  if (setup.precision === 'double') return 'double precision, as WebGPU has no f64';
  for (const { name, force } of setup.forces) {
    if (!FORCES[force.shape] || (force.shape === 'pair' && !POTENTIALS[force.potential])) return `the force "${name}"`;
  }
  for (const { name, part } of setup.parts) {
    if (!PARTS[part.part]) return `the method "${name}"`;
    if (part.part === 'deform' && !part.vectors.every((formula) => isForHost(formula ?? 0))) {
      return `a cell that follows a sum over particles, as in "${name}"`;
    }
  }
  const { length } = new Step(setup, {}).program.scalars;
  return length > MOST_SCALARS ? `formulas with over ${MOST_SCALARS} parts that change in time` : undefined;
}

/** The kernels of one setup, and the meaning of what they leave in `sums`. */
export class Step {
  readonly program = new Program();
  /** The rebuild comes between `advance` and `forces`. */
  readonly kernels: Record<'advance' | 'forces' | 'finish' | 'measure', readonly Kernel[]>;
  readonly #setup: Setup;
  readonly #pairs: ReturnType<typeof pairStage>;
  readonly #stages: Stage[];
  readonly #parts: [string, Stage][];
  readonly #motion: number;

  constructor(setup: Setup, states: States) {
    const { program } = this;
    this.#setup = setup;
    program.addTable(
      setup.types.map(({ mass }) => [mass, setup.timestep / 2 / UNITS[setup.units].kineticToEnergy / mass]),
    );
    this.#pairs = pairStage(setup, program);
    const forces = setup.forces.map(({ name, force }) =>
      (FORCES[force.shape] as Builder<ResolvedForce>)(force, { name, setup, program, state: undefined }),
    );
    this.#parts = setup.parts.map(({ name, key, part }) => [
      key,
      (PARTS[part.part] as Builder<StepPart>)(part, { name, setup, program, state: states[key] }),
    ]);
    this.#stages = [this.#pairs, ...forces, ...this.#parts.map(([, stage]) => stage)];

    const sectionOf = (...hooks: (Hook | 'measure')[]): Section => {
      const section = new Section(program);
      for (const hook of hooks) for (const stage of this.#stages) stage[hook]?.(section);
      return section;
    };
    const measure = sectionOf('measure');
    const code = `values[0] = vec4f(particle.mass * particle.velocity * particle.velocity, 0.0);
      values[1] = vec4f(particle.mass * particle.velocity.xxy * particle.velocity.yzz, 0.0);`;
    this.#motion = measure.reduce('SUM', 2, { name: 'motionTensor', code });
    this.kernels = {
      advance: sectionOf(...PHASES.advance, ...PHASES.constrain).kernels,
      forces: sectionOf(...PHASES.forces, ...PHASES.adjustForces).kernels,
      finish: sectionOf(...PHASES.finish).kernels,
      measure: measure.kernels,
    };
  }

  /** These two need results from after the `measure` kernels. */
  measurement(results: Results): Measurement {
    const energies = Object.assign({}, ...this.#stages.map((stage) => stage.energies?.(results))) as Record<
      string,
      number
    >;
    return {
      energies: Object.fromEntries(this.#setup.forces.map(({ name }) => [name, energies[name]])),
      virial: this.#pairs.virial(results),
      motion: tensorAt(results, this.#motion),
      reservoirEnergies: Object.fromEntries(
        this.#parts.flatMap(([, stage], index) =>
          stage.reservoirEnergy ? [[this.#setup.parts[index].name, stage.reservoirEnergy(results)]] : [],
        ),
      ),
    };
  }

  states(results: Results): States {
    return Object.fromEntries(this.#parts.flatMap(([key, stage]) => (stage.save ? [[key, stage.save(results)]] : [])));
  }
}
