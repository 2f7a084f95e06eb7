// Commands that change the box, or which atoms are in it.
import { cellOfBox, type LammpsBox } from '@shadowbox/formats';
import { InputError, perAxis, regionFormula, type Edit, type Expression, type Vector } from '@shadowbox/model';
import type { Command } from '../context.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { stretched, volumeOf, withBounds } from '../system/box.ts';
import { setCell } from '../system/host.ts';
import { readUnits } from '../system/lattice.ts';
import type { State } from '../system/state.ts';
import { apply, members, sumOver } from '../variables/algebra.ts';
import { Lowering } from '../variables/evaluate.ts';
import { uniformByAtom } from '../variables/random.ts';
import { readSeed, setBox } from './atoms.ts';
import { randomSubset, readFraction } from './edit.ts';
import { wholeMolecules } from './group.ts';
import { readFaces } from './settings.ts';

/** Reads a group and a region, which may be NULL. */
function readAtoms(words: Arguments, state: State): Expression {
  const group = members(state.group(words.word('the group')));
  return words.accept('NULL')
    ? group
    : apply('and', group, regionFormula(state.region(words.word('the region')).shape));
}

async function readRandomAtoms(words: Arguments, state: State): Promise<Expression> {
  const isCount = words.choice('random style', ['fraction', 'count']) === 'count';
  const [amount, isExact] = [isCount ? words.integer('the count') : readFraction(words), words.flag()];
  const [where, seed] = [readAtoms(words, state), readSeed(words, state)];
  if (!isCount && !isExact) return apply('and', where, apply('less', uniformByAtom(seed), amount));
  const total = await state.host.evaluate(sumOver(where, 1));
  if (isCount && isExact && amount > total) throw new InputError(`There are only ${total} atoms to choose from.`);
  return randomSubset(state, where, isCount ? Math.min(amount, total) : Math.floor(amount * total), seed);
}

const deleteAtoms: Command = async (words, context) => {
  const { state, log } = context;
  state.needBox();
  const styles = {
    group: () => members(state.group(words.word('the group'))),
    region: () => regionFormula(state.region(words.word('the region')).shape),
    variable: () => new Lowering(context, 'per-atom').variable(words.word('the name of a variable')),
    random: () => readRandomAtoms(words, state),
    porosity() {
      // Later releases have a group before the region.
      const where =
        state.regions.has(words.peek(1) ?? '') || words.peek(1) === 'NULL' ? readAtoms(words, state) : styles.region();
      const fraction = readFraction(words);
      return apply('and', where, apply('less', uniformByAtom(readSeed(words, state)), fraction));
    },
  };
  const style = words.choice('delete_atoms style', [...(Object.keys(styles) as (keyof typeof styles)[]), 'overlap']);
  const readGroup = (): string => state.group(words.word('the group'));
  const overlap = style === 'overlap' && {
    distance: words.positive('the distance'),
    group: readGroup(),
    otherGroup: readGroup(),
  };
  let where = style === 'overlap' ? 1 : await styles[style]();
  let [compresses, takesMolecules] = [true, false];
  await words.keywords({
    compress: () => (compresses = words.flag()),
    mol: () => (takesMolecules = words.flag()),
    // Bonds always go with their atoms.
    bond: () => words.flag(),
  });
  if (takesMolecules && overlap)
    throw unsupported('Deleting the whole molecules of atoms that overlap', 'Drop "mol yes".');
  if (takesMolecules) where = await wholeMolecules(state, where);
  await state.host.prepareFor(where);
  const renumber = compresses && !state.hasColumn('molecule') ? 'from-end' : undefined;
  const edit: Edit = overlap ? { kind: 'delete-overlaps', ...overlap, renumber } : { kind: 'delete', where, renumber };
  await state.host.later(words.commandPlace, async (simulation) => {
    const { count } = simulation;
    await simulation.edit(edit);
    log.write(`Deleted ${count - simulation.count} atoms, new total = ${simulation.count}\n`);
  });
};

const replicate: Command = async (words, { state, log }) => {
  const copies = perAxis(() => words.integer('the number of copies', 1));
  await words.keywords({ bbox: () => undefined, 'bond/periodic': () => undefined });
  if (state.dimension === 2 && copies[2] > 1)
    throw new InputError('In two dimensions there is one copy along z. Give 1.');
  const { box } = state;
  const upper = perAxis((axis) => box.lower[axis] + copies[axis] * (box.upper[axis] - box.lower[axis]));
  const tilt = box.tilt && perAxis((index) => box.tilt![index] * copies[index === 0 ? 1 : 2]);
  setBox(state, { ...box, upper, tilt });
  await state.host.later(words.commandPlace, async (simulation) => {
    await setCell(simulation, cellOfBox(box));
    await simulation.edit({ kind: 'replicate', copies });
    log.write(`Replicated to ${simulation.count} atoms\n`);
  });
};

/** Lengths come before the keyword that gives their unit. */
type BoxChange = (box: LammpsBox, units: Vector) => LammpsBox;

/** One axis's change, and the axes after it that keep the volume. */
function readAxisChange(words: Arguments, axis: number): BoxChange {
  const style = words.choice('style', ['final', 'delta', 'scale', 'volume']);
  if (style === 'volume')
    throw new InputError('"volume" follows the final, delta or scale of another axis. Put that first.');
  const values =
    style === 'scale'
      ? [words.positive('the factor')]
      : ['lower', 'upper'].map((side) => words.number(`the ${side} bound`));
  const keepers: number[] = [];
  while (words.peek(1) === 'volume') {
    keepers.push(words.axis());
    words.accept('volume');
  }
  return (box, units) => {
    const starts = style === 'delta' ? [box.lower[axis], box.upper[axis]] : [0, 0];
    const changed =
      style === 'scale'
        ? stretched(box, axis, values[0])
        : withBounds(
            box,
            axis,
            values.map((value, side) => starts[side] + value * units[axis]),
          );
    const factor = (volumeOf(box) / volumeOf(changed)) ** (1 / keepers.length);
    return keepers.reduce((result, keeper) => stretched(result, keeper, factor), changed);
  };
}

function readTiltChange(words: Arguments, index: number): BoxChange {
  const [isDelta, value] = [words.choice('style', ['final', 'delta']) === 'delta', words.number('the tilt')];
  return (box, units) => {
    const { tilt } = box;
    if (!tilt) throw new InputError('The box is not triclinic. Put "triclinic" before this tilt.');
    const changed = (isDelta ? tilt[index] : 0) + value * units[index >> 1];
    return { ...box, tilt: perAxis((each) => (each === index ? changed : tilt[each])) };
  };
}

function upright(box: LammpsBox): LammpsBox {
  if (box.tilt?.some(Boolean)) throw new InputError('The box is tilted. Set its tilts to 0 before "ortho".');
  return { ...box, tilt: undefined };
}

const changeBox: Command = async (words, { state }) => {
  const group = state.group(words.word('the group'));
  const steps: (BoxChange | 'set' | 'remap')[] = [];
  let units = state.lattice.spacings;
  await words.keywords({
    ...Object.fromEntries(perAxis((axis) => ['xyz'[axis], () => steps.push(readAxisChange(words, axis))])),
    ...Object.fromEntries(
      ['xy', 'xz', 'yz'].map((name, index) => [name, () => steps.push(readTiltChange(words, index))]),
    ),
    boundary() {
      const faces = readFaces(words);
      steps.push((box) => ({ ...box, faces }));
    },
    ortho: () => steps.push(upright),
    triclinic: () => steps.push((box) => ({ ...box, tilt: box.tilt ?? [0, 0, 0] })),
    set: () => steps.push('set'),
    remap() {
      if (group !== 'all') throw unsupported('Remapping a part of the atoms', 'Remap all, or use displace_atoms.');
      steps.push('remap');
    },
    units: () => (units = readUnits(words, state.lattice)),
  });
  const first = state.box;
  let [box, saved] = [first, first];
  const edits: Edit[] = [];
  // Until the end every axis is open, so that no box on the way wraps or loses an atom.
  const change = (shape: LammpsBox, remap: boolean): Edit => ({
    kind: 'change-cell',
    cell: cellOfBox({ ...shape, faces: ['ss', 'ss', state.dimension === 2 ? 'pp' : 'ss'] }),
    remap,
  });
  for (const step of steps) {
    if (step === 'remap') edits.push(change(saved, false), change(box, true));
    if (typeof step === 'string') saved = box;
    else box = step(box, units);
  }
  setBox(state, box);
  state.faces = box.faces;
  const opened = [0, 1, 2].filter((axis) => first.faces[axis] === 'pp' && box.faces[axis] !== 'pp');
  if (opened.length > 0)
    edits.unshift({ kind: 'set', values: Object.fromEntries(opened.map((axis) => [`i${'xyz'[axis]}`, 0])) });
  const simulation = await state.host.simulation();
  await simulation.edit(...edits);
  await state.space!.fit(simulation);
  await setCell(simulation, state.space!.cell(state.neighbors.skin));
};

const resetIds: Command = async (words, { state }) => {
  if (words.command === 'reset_atoms') words.choice('property', ['id'], 'image mol');
  await words.keywords({ sort: () => words.only('no') });
  await state.host.edit(words.commandPlace, { kind: 'delete', where: 0, renumber: 'in-order' });
};

export const structureCommands = {
  delete_atoms: deleteAtoms,
  replicate,
  change_box: changeBox,
  reset_atom_ids: resetIds,
  reset_atoms: resetIds,
  reset_ids: resetIds,
};
