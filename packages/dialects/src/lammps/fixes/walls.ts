// Walls and indenters.
import {
  AXIS_NAMES,
  InputError,
  indenter,
  perAxis,
  reflectingWall,
  simplified,
  wall,
  type Expression,
  type Force,
  type Method,
  type Wall,
} from '@shadowbox/model';
import type { Context } from '../context.ts';
import type { Arguments } from '../script/arguments.ts';
import { readUnits } from '../system/lattice.ts';
import { lowered, readSetting, type Setting, type Style } from './fix.ts';
import { energyOf, forceName, netForce } from './forces.ts';

interface Face<Numbers> {
  name: string;
  axis: number;
  side: 'lower' | 'upper';
  position(): Promise<Expression>;
  numbers: Numbers;
}

/** Reads each face with its position and then its `Numbers`, and the keywords. */
async function readFaces<Numbers>(words: Arguments, context: Context, read: () => Numbers): Promise<Face<Numbers>[]> {
  const { state } = context;
  const faces: Face<Numbers>[] = [];
  let [units, mayBePeriodic] = [state.lattice.spacings, false];
  const readFace = (name: string, axis: number, side: 'lower' | 'upper') => (): void => {
    if (faces.some((face) => face.name === name))
      throw new InputError(`This fix has a wall at ${name} already. Keep one.`);
    if (axis >= state.dimension) throw new InputError('In two dimensions there is no wall across z.');
    const edge = words.accept('EDGE') ? state.box[side][axis] : undefined;
    const setting = edge ?? readSetting(words, 'the position, or EDGE');
    const position = async (): Promise<Expression> =>
      edge ?? simplified('multiply', await lowered(setting, context), units[axis]);
    faces.push({ name, axis, side, position, numbers: read() });
  };
  await words.keywords({
    ...Object.fromEntries(
      AXIS_NAMES.flatMap((letter, axis) => [
        [`${letter}lo`, readFace(`${letter}lo`, axis, 'lower')],
        [`${letter}hi`, readFace(`${letter}hi`, axis, 'upper')],
      ]),
    ),
    units: () => (units = readUnits(words, state.lattice)),
    pbc: () => (mayBePeriodic = words.flag()),
    fld: () => words.only('no'),
  });
  if (faces.length === 0) throw new InputError('This fix needs a wall. Add a face such as "zlo EDGE".');
  const periodic = faces.find(({ axis }) => state.box.faces[axis] === 'pp');
  if (periodic && !mayBePeriodic)
    throw new InputError(`The wall ${periodic.name} is across a periodic axis. Change the boundary, or add "pbc yes".`);
  return faces;
}

function softWall(potential: Wall['potential']): Style {
  return async (words, context, fix) => {
    const { state } = context;
    const faces = await readFaces(words, context, () => ({
      epsilon: readSetting(words, 'epsilon'),
      sigma: readSetting(words, 'sigma'),
      cutoff: words.positive('the cutoff'),
    }));
    const vector = (): Promise<number[]> =>
      Promise.all(faces.map(async ({ axis }, index) => 0 - (await netForce(fix, state, index, axis))));
    return {
      values: { ...energyOf(fix, state), length: faces.length, vector },
      async forces() {
        const forces: Force[] = [];
        for (const { name, axis, side, position, numbers } of faces) {
          const [epsilon, sigma] = [await lowered(numbers.epsilon, context), await lowered(numbers.sigma, context)];
          const where = {
            name: `${forceName(fix)} ${name}`,
            group: fix.group,
            axis: AXIS_NAMES[axis],
            [side]: await position(),
          };
          forces.push(wall({ ...where, potential, epsilon, sigma, cutoff: numbers.cutoff }));
        }
        return forces;
      },
    };
  };
}

const mirror: Style = async (words, context, { name: id, group }) => {
  const faces = await readFaces(words, context, () => undefined);
  return {
    async methods() {
      const methods: Method[] = [];
      for (const { name, axis, side, position } of faces)
        methods.push(
          reflectingWall({ name: `${id} ${name}`, group, axis: AXIS_NAMES[axis], [side]: await position() }),
        );
      return methods;
    },
  };
};

const indent: Style = async (words, context, fix) => {
  const { state } = context;
  const stiffness = words.nonNegative('the stiffness');
  const shape = words.choice('shape', ['sphere', 'cylinder', 'plane'], 'cone');
  const along = shape === 'sphere' ? undefined : words.axis();
  const isGiven = (axis: number): boolean => (shape === 'plane' ? axis === along : axis !== along);
  const point = perAxis((axis) => (isGiven(axis) ? readSetting(words, 'the position') : 0));
  const size = shape === 'plane' ? 0 : readSetting(words, 'the radius');
  let inverted = shape === 'plane' && words.choice('side', ['lo', 'hi']) === 'hi';
  let units = state.lattice.spacings;
  await words.keywords({
    units: () => (units = readUnits(words, state.lattice)),
    side() {
      const isInside = words.choice('side', ['in', 'out']) === 'in';
      if (shape !== 'plane') inverted = isInside;
    },
  });
  // A variable is in box units, whatever the keyword says.
  const lengthOf = (setting: Setting, axis: number): Promise<Expression> =>
    lowered(typeof setting === 'number' ? setting * units[axis] : setting, context);
  const vector = (): Promise<number[]> =>
    Promise.all(perAxis(async (axis) => 0 - (await netForce(fix, state, 0, axis))));
  return {
    values: { ...energyOf(fix, state), length: 3, vector },
    async forces() {
      const center = [await lengthOf(point[0], 0), await lengthOf(point[1], 1), await lengthOf(point[2], 2)] as const;
      const [axis, radius] = [along === undefined ? undefined : AXIS_NAMES[along], await lengthOf(size, 0)];
      return [indenter({ name: forceName(fix), group: fix.group, stiffness, shape, axis, center, radius, inverted })];
    },
  };
};

export const wallStyles: Record<string, Style> = {
  'wall/lj93': softWall('9-3'),
  'wall/lj126': softWall('12-6'),
  'wall/lj1043': softWall('10-4-3'),
  'wall/harmonic': softWall('harmonic'),
  'wall/reflect': mirror,
  indent,
};
