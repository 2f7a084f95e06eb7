import type { LammpsBox } from '@shadowbox/formats';
import { InputError, Registry, box, norm, perAxis, type Region, type Vector } from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { Lowering } from '../variables/evaluate.ts';
import { readUnits, readVector } from './lattice.ts';
import type { State } from './state.ts';

export interface NamedRegion {
  shape: Region;
  /** The block around it, if it is finite. */
  extent?: Pick<LammpsBox, 'lower' | 'upper'>;
  /** The box that `create_box` makes of a prism. */
  prism?: Omit<LammpsBox, 'faces'>;
}

/** What LAMMPS takes INF for. */
export const ENDLESS = 1e20;

/** Lengths come before the keyword that gives their unit, so each is read as a function of the unit. */
type Length = (unit: number) => number;
type Builder = (units: Vector) => NamedRegion;

function readLength(words: Arguments, meaning: string): Length {
  const value = words.number(meaning);
  return (unit) => value * unit;
}

function readRadius(words: Arguments): Length {
  const radius = readLength(words, 'the radius');
  if (radius(1) < 0) throw new InputError(`Expected the radius to be at least 0, found ${radius(1)}.`);
  return radius;
}

function readBounds(words: Arguments, state: State, axis: number): Length[] {
  return (['lower', 'upper'] as const).map((side): Length => {
    if (words.accept('INF')) return () => (side === 'lower' ? -ENDLESS : ENDLESS);
    if (!words.accept('EDGE')) return readLength(words, `the ${side} bound of ${'xyz'[axis]}`);
    const edge = state.box[side][axis];
    return () => edge;
  });
}

function corners(bounds: Length[][], units: Vector): NonNullable<NamedRegion['extent']> {
  const [lower, upper] = [0, 1].map((side) => perAxis((axis) => bounds[axis][side](units[axis])));
  const reversed = lower.findIndex((bound, axis) => bound > upper[axis]);
  if (reversed >= 0) throw new InputError(`The lower bound of ${'xyz'[reversed]} is above the upper one. Swap them.`);
  return { lower, upper };
}

function readMembers(words: Arguments, state: State): NamedRegion[] {
  const count = words.integer('the number of regions', 1, words.left);
  return Array.from({ length: count }, () => state.region(words.word('the name of a region')));
}

function joinExtents(regions: NamedRegion[], low: typeof Math.min, high: typeof Math.min): NamedRegion['extent'] {
  const extents = regions.flatMap(({ extent }) => extent ?? []);
  if (extents.length === 0) return undefined;
  return {
    lower: perAxis((axis) => low(...extents.map(({ lower }) => lower[axis]))),
    upper: perAxis((axis) => high(...extents.map(({ upper }) => upper[axis]))),
  };
}

const styles = new Registry<(words: Arguments, state: State) => Builder>('region style', {
  block(words, state) {
    const bounds = perAxis((axis) => readBounds(words, state, axis));
    return (units) => ({ shape: { kind: 'block', ...corners(bounds, units) }, extent: corners(bounds, units) });
  },
  prism(words, state) {
    const bounds = perAxis((axis) => readBounds(words, state, axis));
    const tilts = readVector(words, 'the tilt');
    return (units) => {
      const { lower, upper } = corners(bounds, units);
      const [xy, xz, yz] = perAxis((index) => tilts[index] * units[index >> 1]);
      const lengths = perAxis((axis) => upper[axis] - lower[axis]);
      if (lengths.includes(0)) throw new InputError('A prism needs a length along each axis.');
      const { vectors } = box({ lengths, tilt: [xy, xz, yz] });
      const reaches = [[0, xy, xz, xy + xz], [0, yz], [0]];
      const extent = {
        lower: perAxis((axis) => lower[axis] + Math.min(...reaches[axis])),
        upper: perAxis((axis) => upper[axis] + Math.max(...reaches[axis])),
      };
      return { shape: { kind: 'prism', origin: lower, vectors }, extent, prism: { lower, upper, tilt: [xy, xz, yz] } };
    };
  },
  sphere(words) {
    const [coordinates, size] = [perAxis(() => readLength(words, 'the centre')), readRadius(words)];
    return (units) => {
      const [center, radius] = [perAxis((axis) => coordinates[axis](units[axis])), size(units[0])];
      const extent = {
        lower: perAxis((axis) => center[axis] - radius),
        upper: perAxis((axis) => center[axis] + radius),
      };
      return { shape: { kind: 'sphere', center, radius }, extent };
    };
  },
  cylinder(words, state) {
    const along = words.axis();
    const coordinates = perAxis((axis): Length => (axis === along ? () => 0 : readLength(words, 'the centre')));
    const [size, ends] = [readRadius(words), readBounds(words, state, along)];
    return (units) => {
      const [center, radius] = [perAxis((axis) => coordinates[axis](units[axis])), size(units[along === 0 ? 1 : 0])];
      const extent = corners(
        perAxis((axis) => (axis === along ? ends : [() => center[axis] - radius, () => center[axis] + radius])),
        units,
      );
      const [lower, upper] = [extent.lower, extent.upper].map((corner) =>
        perAxis((axis) => (axis === along ? corner[axis] : null)),
      );
      const tube: Region = { kind: 'cylinder', center, radius, axis: (['x', 'y', 'z'] as const)[along] };
      return { shape: { kind: 'intersection', regions: [tube, { kind: 'block', lower, upper }] }, extent };
    };
  },
  plane(words) {
    const [point, direction] = [perAxis(() => readLength(words, 'the point')), readVector(words, 'the normal')];
    if (norm(direction) === 0) throw new InputError('The normal of a plane must not be 0 0 0.');
    return (units) => {
      const normal = perAxis((axis) => direction[axis] * units[axis]);
      return {
        shape: {
          kind: 'half-space',
          point: perAxis((axis) => point[axis](units[axis])),
          normal: perAxis((axis) => normal[axis] / norm(normal)),
        },
      };
    };
  },
  union(words, state) {
    const regions = readMembers(words, state);
    const extent = regions.every((region) => region.extent) ? joinExtents(regions, Math.min, Math.max) : undefined;
    return () => ({ shape: { kind: 'union', regions: regions.map(({ shape }) => shape) }, extent });
  },
  intersect(words, state) {
    const regions = readMembers(words, state);
    return () => ({
      shape: { kind: 'intersection', regions: regions.map(({ shape }) => shape) },
      extent: joinExtents(regions, Math.max, Math.min),
    });
  },
});

/** Puts its value in place of each `v_name`, which must be one that stays as it is in a run. */
async function fixVariables(words: Arguments, context: Context): Promise<void> {
  for (let ahead = 1; ahead < words.left && !['move', 'rotate'].includes(words.peek(ahead)!); ahead++) {
    const word = words.peek(ahead)!;
    if (!word.startsWith('v_') || context.state.regions.has(word)) continue;
    const value = await new Lowering(context, 'stepwise').variable(word.slice(2));
    if (typeof value !== 'number')
      throw unsupported('A region that changes in a run', `For its present size, write \${${word.slice(2)}}.`);
    words.replace(ahead, String(value));
  }
}

export const region: Command = async (words, context) => {
  const { state } = context;
  const name = words.word('the name of the region');
  if (words.accept('delete')) return state.region(name) && state.regions.delete(name);
  if (state.regions.has(name))
    throw new InputError(
      `The region "${name}" exists already. Choose another name, or put "region ${name} delete" first.`,
    );
  await fixVariables(words, context);
  const build = words.style('region style', styles, 'cone ellipsoid')(words, state);
  let units = state.lattice.spacings;
  let side = 'in';
  await words.keywords(
    {
      units: () => (units = readUnits(words, state.lattice)),
      side: () => (side = words.choice('side', ['in', 'out'])),
    },
    'move rotate open',
  );
  const inside = build(units);
  state.regions.set(name, side === 'in' ? inside : { shape: { kind: 'outside', region: inside.shape } });
};
