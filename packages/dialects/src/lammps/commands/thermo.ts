import { InputError, Registry } from '@shadowbox/model';
import type { Command } from '../context.ts';
import { LACKING } from '../lacking.ts';
import { notKnown, type Arguments } from '../script/arguments.ts';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import { Pressure, TENSOR, Temperature, potentialEnergy, temperatureNamed, type Compute } from '../thermo/computes.ts';
import { thermoKeywords } from '../thermo/keywords.ts';
import { thermoStyle, type ThermoStyle } from '../thermo/style.ts';
import { REFERENCE } from '../thermo/table.ts';

const ENERGY_TERMS = ['pair', 'bond', 'angle', 'dihedral', 'improper', 'kspace', 'fix'];

/** Which terms a compute sums; all, if it names none. */
function readTerms(words: Arguments, group: string, terms: string[]): string[] {
  if (group !== 'all') throw new InputError('This compute is of the whole system. Give it the group all.');
  return words.left === 0
    ? terms
    : Array.from({ length: words.left }, () => words.choice('term', terms, 'pair/hybrid'));
}

const computeStyles = new Registry<(words: Arguments, state: State, group: string) => Compute>('compute style', {
  temp: (_, state, group) => new Temperature(state, group),
  ke(_, state, group) {
    const motion = new Temperature(state, group);
    return { group, extensive: 'scalar', scalar: () => motion.kineticEnergy() };
  },
  pe: (words, state, group) => potentialEnergy(state, readTerms(words, group, ENERGY_TERMS).includes('pair')),
  pressure(words, state, group) {
    const temperature = words.accept('NULL') ? undefined : words.word('a temperature compute, or NULL');
    if (temperature !== undefined) temperatureNamed(state, temperature);
    const terms = readTerms(words, group, ['ke', 'virial', ...ENERGY_TERMS]);
    if (terms.includes('ke') && temperature === undefined)
      throw new InputError('The kinetic part needs a temperature compute. Name one, or add "virial".');
    return new Pressure(
      state,
      terms.includes('ke') ? temperature : undefined,
      terms.includes('virial') || terms.includes('pair'),
    );
  },
});

/** One column, or several for a range such as `c_p[*]`. Computes and variables may be defined later, before the run. */
function readColumn(words: Arguments): ThermoStyle['columns'] {
  const [text, place] = [words.word('a thermo keyword'), words.place];
  const range = /^(c_.+)\[(\d*)\*(\d*)\]$/.exec(text);
  if (range) {
    const indices = TENSOR.map((_, index) => index + 1).filter(
      (index) => index >= Number(range[2]) && index <= Number(range[3] || Infinity),
    );
    return indices.map((index) => ({ text: `${range[1]}[${index}]`, place }));
  }
  if (!REFERENCE.test(text) && !thermoKeywords.find(text))
    throw notKnown('thermo keyword', text, thermoKeywords.names, 'cpuuse avec* bvec* cvec*');
  return [{ text, place }];
}

/** A number of steps, or the name of the variable that gives the next step. */
export function readInterval(words: Arguments, lowest: number): number | string {
  return words.peek()?.startsWith('v_') ? words.word('').slice(2) : words.integer('the interval', lowest);
}

export const thermoCommands: Record<string, Command> = {
  compute(words, { state }) {
    const name = words.word('the name of the compute');
    if (state.computes.has(name))
      throw new InputError(
        `The compute "${name}" exists already. Choose another name, or put "uncompute ${name}" first.`,
      );
    const group = state.group(words.word('the group'));
    state.computes.set(name, words.style('compute style', computeStyles, LACKING.computes)(words, state, group));
  },

  uncompute(words, { state }) {
    const name = words.word('the name of the compute');
    named('compute', state.computes, name);
    state.computes.delete(name);
  },

  compute_modify(words, { state }) {
    const compute = named('compute', state.computes, words.word('the name of the compute'));
    // Any compute takes these keywords, but only a temperature has a use for them.
    const target: Pick<Temperature, 'removed' | 'isDynamic'> =
      compute instanceof Temperature ? compute : { removed: 0, isDynamic: false };
    const extra = (): number => (target.removed = words.number('the degrees of freedom'));
    const dynamic = (): boolean => (target.isDynamic = words.flag());
    return words.keywords({ extra, 'extra/dof': extra, dynamic, 'dynamic/dof': dynamic }, 'temp');
  },

  thermo: (words, { state }) => (state.thermoEvery = readInterval(words, 0)),

  thermo_style(words, { state }) {
    const name = words.choice('thermo style', ['one', 'multi', 'yaml', 'custom']);
    const columns = name === 'custom' ? readColumn(words) : [];
    while (name === 'custom' && words.left > 0) columns.push(...readColumn(words));
    state.thermo = thermoStyle(name, columns);
  },

  thermo_modify(words, { state }) {
    const { thermo } = state;
    const names = thermo.columns.map(({ text }) => text);
    const readPolicy = (): ThermoStyle['lost'] => words.choice('policy', ['error', 'warn', 'ignore']);
    return words.keywords(
      {
        norm: () => (thermo.isNormalized = words.flag()),
        flush: () => (thermo.flushes = words.flag()),
        lost: () => (thermo.lost = readPolicy()),
        line: () => (thermo.line = words.choice('line style', ['one', 'multi', 'yaml'])),
        format: () => thermo.styles.readFormat(words, names),
        colname: () => thermo.styles.readHeading(words, names),
        temp() {
          const name = words.word('the compute');
          temperatureNamed(state, name);
          thermo.temperature = name;
          const pressure = state.computes.get(thermo.pressure);
          if (pressure instanceof Pressure && pressure.temperature !== undefined) pressure.temperature = name;
        },
        press() {
          const name = words.word('the compute');
          if (!(named('compute', state.computes, name) instanceof Pressure))
            throw new InputError(`The compute "${name}" is not a pressure.`);
          thermo.pressure = name;
        },
        every: () => (state.thermoEvery = readInterval(words, 0)),
        'lost/bond': readPolicy,
        warn: () => words.word('the limit of warnings'),
      },
      'triclinic/general',
    );
  },
};
