// The styles and coefficients of bonds, angles, dihedrals and impropers; special_bonds and create_bonds.
import { LINK_NOUNS, styleAllows } from '@shadowbox/formats';
import {
  InputError,
  LARGEST_ID,
  MEMBERS,
  TOPOLOGY_KINDS,
  perAxis,
  type TopologyKind,
  type Vector,
} from '@shadowbox/model';
import type { Command } from '../context.ts';
import { BondedStyle } from '../forces/bonded.ts';
import type { Arguments } from '../script/arguments.ts';
import { typeName } from '../system/host.ts';
import type { State } from '../system/state.ts';
import { readFraction } from './edit.ts';

type Weights = State['specialWeights'];

const FORCE_FIELDS: Record<string, Weights> = {
  amber: { lj: [0, 0, 0.5], coul: [0, 0, 5 / 6] },
  charmm: { lj: [0, 0, 0], coul: [0, 0, 0] },
  dreiding: { lj: [0, 0, 1], coul: [0, 0, 1] },
  fene: { lj: [0, 1, 1], coul: [0, 1, 1] },
};

/** `parts` is `lj`, `coul` or `lj/coul`. */
export function readWeights(words: Arguments, parts: string): Partial<Weights> {
  const weights: Vector = perAxis(() => readFraction(words, 'the weight'));
  return Object.fromEntries(parts.split('/').map((part) => [part, weights]));
}

function commandsFor(kind: TopologyKind): [string, Command][] {
  const noun = LINK_NOUNS[kind];
  const setStyle: Command = (words, { state }) => {
    const style = new BondedStyle(kind, words);
    if (style.name !== 'none' && !styleAllows(state.atomStyle, kind))
      throw new InputError(
        `Atoms of the style ${state.atomStyle} have no ${noun}s. Put "atom_style molecular" or "full" first.`,
      );
    state.bonded[kind] = style.name === 'none' ? undefined : style;
  };
  const setCoefficients: Command = (words, { state }) => {
    const style = state.bonded[kind];
    if (!style) throw new InputError(`There is no ${noun} style yet. Put ${noun}_style before this.`);
    style.set(words, state.types(words.word(`the ${noun} type`), kind));
  };
  return [
    [`${noun}_style`, setStyle],
    [`${noun}_coeff`, setCoefficients],
  ];
}

export const bondedCommands: Record<string, Command> = {
  ...Object.fromEntries(TOPOLOGY_KINDS.flatMap(commandsFor)),

  /** Each use starts from the defaults. */
  special_bonds(words, { state }) {
    const change = (weights: Partial<Weights>): Weights =>
      (state.specialWeights = { ...state.specialWeights, ...weights });
    change(FORCE_FIELDS.charmm);
    return words.keywords({
      ...Object.fromEntries(Object.entries(FORCE_FIELDS).map(([name, weights]) => [name, () => change(weights)])),
      ...Object.fromEntries(['lj', 'coul', 'lj/coul'].map((parts) => [parts, () => change(readWeights(words, parts))])),
      angle: () => words.only('no'),
      dihedral: () => words.only('no'),
      'one/five': () => words.only('no'),
      extra: () => words.integer('the count'),
    });
  },

  async create_bonds(words, { state }) {
    const styles = TOPOLOGY_KINDS.map((kind) => `single/${LINK_NOUNS[kind]}`);
    const kind = TOPOLOGY_KINDS[styles.indexOf(words.choice('create_bonds style', styles, 'many'))];
    const type = typeName(state.type(words.word('the type'), kind));
    const ids = Array.from({ length: MEMBERS[kind] }, () => words.integer('the id of an atom', 1, LARGEST_ID));
    await words.keywords({ special: () => words.flag() });
    await state.host.edit(words.commandPlace, { kind: 'add-topology', [kind]: [{ type, ids }] });
  },
};
