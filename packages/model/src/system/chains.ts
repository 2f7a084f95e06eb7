import * as z from 'zod';
import { InputError } from '../errors.ts';
import { randomKey, threefry } from '../random/threefry.ts';
import { nonNegative, positive, record, validate, wholeNumber } from '../schema.ts';
import { norm, perAxis, plus, scaled, type Vector } from '../vector.ts';
import { box, type Dimension } from './cell.ts';
import { dimensionSchema } from './schemas.ts';
import type { System } from './system.ts';

export interface ChainMeltOptions {
  chains: number;
  /** Beads in a chain. */
  length: number;
  /** Beads per unit of volume. */
  density: number;
  /** Default: 0.97. */
  bondLength?: number;
  /** Beads two apart are at least this far from each other, which sets the chains' stiffness. Default: 1.05 bond lengths. */
  closest?: number;
  dimension?: Dimension;
  /** Default: at rest. */
  temperature?: number;
  /** Default: 1. */
  seed?: number;
}

export const chainMeltSchema = record({
  chains: z.int().positive(),
  length: z.int().positive().describe('Beads in a chain'),
  density: positive.describe('Beads per unit of volume'),
  bondLength: positive.optional(),
  closest: nonNegative.optional().describe('The least distance of beads that are two apart'),
  dimension: dimensionSchema.optional(),
  temperature: nonNegative.optional(),
  seed: wholeNumber.optional(),
}) satisfies z.ZodType<ChainMeltOptions>;

const MOST_BEADS = 5e7;

/**
 * Random walks in a periodic cube, with beads of the type `A`, the column `molecule`, and bonds and angles of the type
 * `backbone`. Beads overlap, so push them apart with a soft potential first.
 */
export function chainMelt(options: ChainMeltOptions): System {
  const checked = validate(chainMeltSchema, options);
  const { chains, length, density, bondLength = 0.97, dimension = 3, temperature, seed = 1 } = checked;
  const { closest = 1.05 * bondLength } = checked;
  const count = chains * length;
  if (closest > 1.99 * bondLength)
    throw new InputError(`Beads two apart can be kept at most ${1.99 * bondLength} from each other.`, {
      path: ['closest'],
    });
  if (count > MOST_BEADS)
    throw new InputError(`At most ${MOST_BEADS} beads are made at once. Make fewer, and replicate them.`);
  const side = (count / density) ** (1 / dimension);
  const key = randomKey(seed, 'chains');
  const words = new Int32Array(4);
  let draws = 0;
  const draw = (lowest: number, highest: number): Vector => {
    words.set([draws % 2 ** 32, Math.floor(draws++ / 2 ** 32), 0, 0]);
    threefry(key, words);
    return perAxis((axis) => (axis < dimension ? lowest + ((highest - lowest) * (words[axis] >>> 0)) / 2 ** 32 : 0));
  };
  const nextBond = (last: Vector | undefined): Vector => {
    for (;;) {
      const inBall = draw(-1, 1);
      const bond = scaled(inBall, bondLength / norm(inBall));
      if (norm(inBall) <= 1 && (!last || norm(plus(last, bond)) >= closest)) return bond;
    }
  };
  const position = new Float64Array(3 * count);
  for (let chain = 0; chain < chains; chain++) {
    let [point, bond]: [Vector, Vector?] = [draw(0, side)];
    for (let bead = 0; bead < length; bead++) {
      position.set(point, 3 * (chain * length + bead));
      point = plus(point, (bond = nextBond(bond)));
    }
  }
  const runsOf = (members: number): Int32Array => {
    const perChain = Math.max(0, length - members + 1);
    return new Int32Array(chains * perChain * members).map((_, index) => {
      const run = Math.floor(index / members);
      return 1 + Math.floor(run / perChain) * length + (run % perChain) + (index % members);
    });
  };
  const molecule = new Int32Array(count).map((_, bead) => 1 + Math.floor(bead / length));
  return {
    dimension,
    cell: box({ lengths: dimension === 3 ? side : [side, side], origin: [0, 0, dimension === 2 ? -0.5 : 0] }),
    types: [{ name: 'A', mass: 1 }],
    columns: [{ name: 'molecule', type: 'i32' }],
    particles: [{ kind: 'list', columns: { position, molecule } }],
    topology: { bonds: [{ type: 'backbone', ids: runsOf(2) }], angles: [{ type: 'backbone', ids: runsOf(3) }] },
    velocities: temperature === undefined ? undefined : { temperature },
  };
}
