import {
  InputError,
  lennardJones,
  mixLennardJones,
  type Force,
  type LennardJonesParameters,
  type MixingRule,
  type WithCutoff,
} from '@shadowbox/model';
import { typeName } from './host.ts';

type Coefficients = WithCutoff<LennardJonesParameters>;

export const PAIR_STYLES = ['lj/cut', 'lj/smooth/linear', 'zero'] as const;

/** A pair style with its coefficients and its `pair_modify` settings. */
export class PairStyle {
  readonly name: (typeof PAIR_STYLES)[number];
  mixing: MixingRule = 'geometric';
  isShifted = false;
  hasTail = false;
  isComputed = true;
  readonly #typeCount: () => number;
  readonly #given = new Map<string, Coefficients & { types: [string, string] }>();
  #cutoff = 0;

  constructor(name: PairStyle['name'], typeCount: () => number) {
    this.name = name;
    this.#typeCount = typeCount;
  }

  /** A new global cutoff also replaces those given for single pairs. */
  setCutoff(cutoff: number): void {
    this.#cutoff = cutoff;
    for (const pair of this.#given.values()) pair.cutoff = cutoff;
  }

  /** `values` are epsilon, sigma and perhaps a cutoff. */
  set(first: number, second: number, values: readonly number[]): void {
    if (this.name === 'zero') return;
    if (values.length < 2 || values.length > 3)
      throw new InputError(
        `${this.name} takes epsilon, sigma and perhaps a cutoff, but ${values.length} numbers are given.`,
      );
    if (values.some((value) => value < 0))
      throw new InputError(`Expected no coefficient below 0, found ${values.join(' ')}.`);
    const [epsilon, sigma, cutoff = this.#cutoff] = values;
    const [low, high] = [Math.min(first, second), Math.max(first, second)];
    this.#given.set(`${low} ${high}`, { types: [typeName(low), typeName(high)], epsilon, sigma, cutoff });
  }

  get #typeIndices(): number[] {
    return Array.from({ length: this.#typeCount() }, (_, type) => type);
  }

  get #unsetType(): number | undefined {
    return this.#typeIndices.find((type) => !this.#given.has(`${type} ${type}`));
  }

  get isComplete(): boolean {
    return this.#unsetType === undefined;
  }

  get longestCutoff(): number {
    return [...this.#given.values()].reduce((longest, { cutoff }) => Math.max(longest, cutoff), 0);
  }

  force(): Force | undefined {
    if (this.name === 'zero' || !this.isComputed) return undefined;
    if (!this.isComplete) {
      const type = typeName(this.#unsetType!);
      throw new InputError(
        `Atom type ${type} has no pair coefficients. Set them first, as in "pair_coeff ${type} ${type} 1.0 1.0".`,
      );
    }
    const isPlain = this.name === 'lj/cut';
    if (this.isShifted && this.hasTail)
      throw new InputError('"pair_modify shift yes" and "tail yes" exclude each other. Drop one.');
    return lennardJones({
      pairs: [...this.#given.values()].map((pair) => ({ ...pair })),
      mixing: this.mixing,
      truncation: !isPlain ? 'force-shifted' : this.isShifted ? 'shifted' : 'plain',
      tail: isPlain && this.hasTail,
    });
  }

  /** The lines of a data file's `Pair Coeffs`, or of its `PairIJ Coeffs`, under their title. */
  section(pairs: 'ii' | 'ij'): Record<string, string[]> {
    if (!this.isComplete) return {};
    const like = (type: number): Coefficients => this.#given.get(`${type} ${type}`)!;
    const types = this.#typeIndices;
    if (pairs === 'ii')
      return {
        [`Pair Coeffs # ${this.name}`]: types.map((type) => `${type + 1} ${like(type).epsilon} ${like(type).sigma}`),
      };
    const lines = types.flatMap((first) =>
      types.slice(first).map((second) => {
        const pair = this.#given.get(`${first} ${second}`) ?? mixLennardJones(like(first), like(second), this.mixing);
        return `${first + 1} ${second + 1} ${pair.epsilon} ${pair.sigma} ${pair.cutoff}`;
      }),
    );
    return { [`PairIJ Coeffs # ${this.name}`]: lines };
  }
}
