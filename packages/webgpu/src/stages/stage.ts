import type { Hook, Setup } from '@shadowbox/engine/accelerator';
import { checkTemperature } from '@shadowbox/engine/accelerator';
import { UNITS, type Expression } from '@shadowbox/model';
import { hostFormula, isForHost, translate } from '../formulas.ts';
import type { Program, Section } from '../program.ts';

/** Row `row` of `sums`, as last read back. */
export type Results = (row: number) => ArrayLike<number>;

/** The CPU's hooks, in the same order; but here each is called once, to add code to its section of the step. */
export type Stage = Partial<Record<Hook | 'measure', (section: Section) => void>> & {
  energies?(results: Results): Record<string, number>;
  reservoirEnergy?(results: Results): number;
  /** Its state, laid out as the CPU's stage has it. */
  save?(results: Results): number[];
};

export interface StageContext {
  name: string;
  setup: Setup;
  program: Program;
  state: number[] | undefined;
}

export function inGroup(mask: number, code: string): string {
  return `if isInGroup(particle, ${mask >>> 0}u) { ${code} }`;
}

/** A thermostat's target as the energy kT. */
export function thermalEnergy(
  { name, setup }: StageContext,
  section: Section,
  formula: Expression,
  zero: 'allowed' | 'refused',
): string {
  const { boltzmann } = UNITS[setup.units];
  if (!isForHost(formula)) return translate({ operator: 'multiply', operands: [boltzmann, formula] }, section, setup);
  const temperatureAt = hostFormula(formula);
  return section.program.addScalar(
    (moment) => boltzmann * checkTemperature(name, temperatureAt(moment), moment.step, zero),
  );
}

/** Sums over a group. The first row of the result is Σ m v and Σ m; the second starts with Σ m v² and the count. */
export function sumMotion(section: Section, mask: number): number {
  const code = `values[0] = particle.mass * vec4f(particle.velocity, 1.0);
    values[1] = vec4f(particle.mass * dot(particle.velocity, particle.velocity), 1.0, 0.0, 0.0);`;
  return section.reduce('SUM', 2, { name: 'sumMotion', code: inGroup(mask, code) });
}
