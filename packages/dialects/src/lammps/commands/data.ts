import { MOST_TYPES, openLammpsData, writeLammpsData, type LammpsData } from '@shadowbox/formats';
import { InputError, perAxis, tryNumber, type Expression, type Vector } from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import { unsupported, withoutAccelerator } from '../script/arguments.ts';
import { ShrinkingBox } from '../system/box.ts';
import { placed, setCell } from '../system/host.ts';
import { readVector } from '../system/lattice.ts';
import type { State } from '../system/state.ts';
import { apply, members, symbol } from '../variables/algebra.ts';
import { makeBox, roomKeywords } from './atoms.ts';
import { defineGroup } from './group.ts';

function takeCoefficients(data: LammpsData, typeOffset: number, { state: { pair }, log }: Context): void {
  if (data.pairCoefficients.length === 0) return;
  if (!pair)
    throw new InputError(
      'The data file has pair coefficients, but there is no pair style yet. Put pair_style before read_data, or add "nocoeff".',
    );
  if (data.pairStyle && withoutAccelerator(data.pairStyle) !== pair.name)
    log.warn(`The data file's pair coefficients are for ${data.pairStyle}, but the pair style is ${pair.name}.`);
  for (const { types, values, place } of data.pairCoefficients) {
    try {
      pair.set(types[0] + typeOffset, types[1] + typeOffset, values);
    } catch (error) {
      throw placed(error, place);
    }
  }
}

/** With `add`, the box grows to hold the file's. */
function growBox(state: State, { box }: LammpsData): void {
  const { lower, upper, tilt } = state.box;
  if (String(tilt) !== String(box.tilt))
    throw new InputError('The box of an added data file must have the tilts of the present one.');
  state.space = new ShrinkingBox({
    ...state.box,
    lower: perAxis((axis) => Math.min(lower[axis], box.lower[axis])),
    upper: perAxis((axis) => Math.max(upper[axis], box.upper[axis])),
  });
}

const largestId = async ({ host }: State): Promise<number> =>
  Math.max(0, await host.evaluate({ reduce: 'largest', of: symbol('id') }));

const readData: Command = async (words, context) => {
  const { state, log } = context;
  const file = words.word('the file');
  const filePlace = words.place;
  const options: { idOffset?: number; typeOffset: number; shift?: Vector } = { typeOffset: 0 };
  let [extraTypes, hasCoefficients] = [0, true];
  let group: string | undefined;
  await words.keywords(
    {
      async add() {
        state.needBox();
        options.idOffset = words.accept('merge')
          ? 0
          : words.accept('append')
            ? await largestId(state)
            : words.integer('the offset of ids');
      },
      offset: () => ([options.typeOffset] = Array.from({ length: 5 }, () => words.integer('the offset of types'))),
      shift: () => (options.shift = readVector(words, 'the shift')),
      group: () => (group = words.word('the group')),
      nocoeff: () => (hasCoefficients = false),
      'extra/atom/types': () => (extraTypes = words.integer('the number of types', 0, MOST_TYPES)),
      ...roomKeywords(words, 'extra/'),
    },
    'fix',
  );
  const { idOffset, typeOffset } = options;
  if (state.hasBox && idOffset === undefined)
    throw new InputError('The box exists already. Use "add append" for more atoms, or start anew with clear.');
  const data = await openLammpsData(file, { ...options, dimension: state.dimension, faces: state.faces }).catch(
    (error: unknown) => {
      throw placed(error, filePlace);
    },
  );
  let isNew: Expression = 1;
  if (state.hasBox) {
    if (typeOffset + data.types.length > state.masses.length)
      throw new InputError(
        `The box was made for ${state.masses.length} atom types. Make room with "extra/atom/types" on the first read_data.`,
      );
    if (group !== undefined && idOffset! < (await largestId(state)))
      throw unsupported('"group" with ids among the present ones', 'Use "add append".');
    isNew = apply('greater', symbol('id'), idOffset!);
    const simulation = await state.host.simulation();
    growBox(state, data);
    await setCell(simulation, state.space!.cell(0));
  } else makeBox(context, data.box, typeOffset + data.types.length + extraTypes);
  data.types.forEach(({ name, mass }, type) => {
    state.masses[type + typeOffset] = mass ?? state.masses[type + typeOffset];
    if (tryNumber(name) === undefined) state.labels[type + typeOffset] = name;
  });
  if (hasCoefficients) takeCoefficients(data, typeOffset, context);
  // The file is read now, and not when first needed: the script may be about to write over it.
  const simulation = await state.host.simulation();
  const expectedTotal = simulation.count + data.count;
  for await (const source of data.batches()) {
    context.job.signal?.throwIfAborted();
    await simulation.edit({ kind: 'add-particles', source, expectedTotal });
  }
  log.write(`Read ${data.count} atoms from ${file}\n`);
  if (group !== undefined)
    await defineGroup(
      state,
      words.commandPlace,
      group,
      apply('or', state.groups.includes(group) ? members(group) : 0, isNew),
    );
};

const writeData: Command = async (words, { state, files }) => {
  const file = words.word('the file').replace('*', String(state.host.step));
  files.check(file);
  let pairs: 'ii' | 'ij' = 'ii';
  let [hasCoefficients, hasLabels] = [true, !state.labels.includes(undefined)];
  await words.keywords(
    {
      pair: () => (pairs = words.choice('choice of pairs', ['ii', 'ij'])),
      nocoeff: () => (hasCoefficients = false),
      nolabelmap: () => (hasLabels = false),
      types: () => words.choice('way to write types', ['numeric'], 'labels'),
      nofix: () => undefined,
      noinit: () => undefined,
    },
    'triclinic/general',
  );
  const simulation = await state.host.simulation();
  await state.space!.fit(simulation);
  const sections = {
    ...(hasLabels && { 'Atom Type Labels': state.labels.map((label, type) => `${type + 1} ${label}`) }),
    ...(hasCoefficients && state.pair?.section(pairs)),
  };
  await writeLammpsData(file, simulation, { box: state.box, sections, withMasses: !state.masses.includes(undefined) });
};

export const dataCommands = { read_data: readData, write_data: writeData };
