import { InputError } from '@shadowbox/model';
import type { Command } from '../context.ts';
import { notKnown, type Arguments } from '../script/arguments.ts';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import { Pressure } from '../thermo/computes.ts';
import { thermoKeywords } from '../thermo/keywords.ts';
import { REFERENCE, readReferences } from '../thermo/references.ts';
import { thermoStyle, type ThermoStyle } from '../thermo/style.ts';
import { temperatureNamed } from '../thermo/temperature.ts';

/** One column, or several for a range such as `c_p[*]`. Computes and variables may be defined later, before the run. */
function readColumn(words: Arguments, state: State): ThermoStyle['columns'] {
  const [word, place] = [words.word('a thermo keyword'), words.place];
  return readReferences(word, state).map((text) => {
    if (REFERENCE.test(text) || thermoKeywords.find(text)) return { text, place };
    throw notKnown('thermo keyword', text, thermoKeywords.names, 'cpuuse avec* bvec* cvec*');
  });
}

/** A number of steps, or the name of the variable that gives the next step. */
export function readInterval(words: Arguments, lowest: number): number | string {
  return words.peek()?.startsWith('v_') ? words.word('').slice(2) : words.integer('the interval', lowest);
}

export const thermoCommands: Record<string, Command> = {
  thermo: (words, { state }) => (state.thermoEvery = readInterval(words, 0)),

  thermo_style(words, { state }) {
    const name = words.choice('thermo style', ['one', 'multi', 'yaml', 'custom']);
    const columns = name === 'custom' ? readColumn(words, state) : [];
    while (name === 'custom' && words.left > 0) columns.push(...readColumn(words, state));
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
