// count(group), xcm(group,x) and their kin: sums over a group's atoms, or over those of them that are in a region.
import { UNITS, combine, determinant, perAxis, reciprocal, regionFormula, type Expression } from '@shadowbox/model';
import { notKnown, unsupported } from '../script/arguments.ts';
import { add, apply, divide, members, subtract, sumOver, symbol, times } from './algebra.ts';
import type { FormulaFunction, Lowering } from './evaluate.ts';

const AXES = ['x', 'y', 'z'];
const MASS = symbol('mass');
const velocity = perAxis((axis) => symbol(`v${AXES[axis]}`));
const force = perAxis((axis) => symbol(`f${AXES[axis]}`));
const square = (vector: Expression[]): Expression => add(...vector.map((part) => times(part, part)));

class Atoms {
  readonly lowering: Lowering;
  readonly where: Expression;

  constructor(lowering: Lowering, where: Expression) {
    this.lowering = lowering;
    this.where = where;
  }

  sum(of: Expression): Promise<Expression> {
    return this.lowering.global(sumOver(this.where, of));
  }

  /** Weighted by mass; 0 for no atoms. */
  async mean(of: Expression): Promise<Expression> {
    const mass = await this.sum(MASS);
    return mass === 0 ? 0 : divide(await this.sum(times(MASS, of)), mass);
  }

  /** From the centre of mass, unwrapped. */
  arm(): Promise<Expression[]> {
    return Promise.all(AXES.map(async (axis) => subtract(symbol(`${axis}u`), await this.mean(symbol(`${axis}u`)))));
  }

  async moment(vector: Expression[], weight: Expression, axis: number): Promise<Expression> {
    const [arm, next, last] = [await this.arm(), (axis + 1) % 3, (axis + 2) % 3];
    return this.sum(times(weight, subtract(times(arm[next], vector[last]), times(arm[last], vector[next]))));
  }

  async inertia(row: number, column: number): Promise<Expression> {
    const arm = await this.arm();
    return this.sum(times(MASS, subtract(row === column ? square(arm) : 0, times(arm[row], arm[column]))));
  }

  /** Solves I ω = L. Atoms on a line have the moment trace / 2 about every axis across it. */
  async angularVelocity(axis: number): Promise<Expression> {
    if (this.lowering.isStepwise) throw unsupported('omega() in a formula that is evaluated at every step');
    const momentum = (await Promise.all(perAxis((each) => this.moment(velocity, MASS, each)))) as [
      number,
      number,
      number,
    ];
    const terms = (await Promise.all(
      Array.from({ length: 9 }, (_, index) => this.inertia(index % 3, Math.floor(index / 3))),
    )) as number[];
    const inertia = perAxis((row) => perAxis((column) => terms[3 * row + column]));
    const trace = terms[0] + terms[4] + terms[8];
    if (determinant(inertia) > 1e-12 * trace ** 3) return combine(reciprocal(inertia), momentum)[axis];
    return trace > 0 ? (2 * momentum[axis]) / trace : 0;
  }
}

/** `parts` are the words that may follow the group; `value` gets the index of the one that does. */
function ofGroup(parts: string[], value: (atoms: Atoms, part: number) => Promise<Expression>): FormulaFunction {
  const count = parts.length > 0 ? 2 : 1;
  return {
    arity: [count, count + 1],
    lower(texts, lowering) {
      const { state } = lowering.context;
      if (count === 2 && !parts.includes(texts[1])) throw notKnown('component', texts[1], parts);
      const inRegion = texts.length > count ? regionFormula(state.region(texts[count]).shape) : 1;
      return value(
        new Atoms(lowering, apply('and', members(state.group(texts[0])), inRegion)),
        parts.indexOf(texts[1]),
      );
    },
  };
}

const TENSOR = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

export const groupFunctions: Record<string, FormulaFunction> = {
  count: ofGroup([], (atoms) => atoms.sum(1)),
  mass: ofGroup([], (atoms) => atoms.sum(MASS)),
  charge: ofGroup([], (atoms) => {
    atoms.lowering.context.state.needColumn('charge', 'charge()');
    return atoms.sum(symbol('charge'));
  }),
  xcm: ofGroup(AXES, (atoms, axis) => atoms.mean(symbol(`${AXES[axis]}u`))),
  vcm: ofGroup(AXES, (atoms, axis) => atoms.mean(velocity[axis])),
  fcm: ofGroup(AXES, (atoms, axis) => atoms.sum(force[axis])),
  bound: ofGroup(['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'], async ({ lowering, where }, part) => {
    const bound = await lowering.global({
      reduce: part % 2 === 0 ? 'smallest' : 'largest',
      of: symbol(AXES[part >> 1]),
      where,
    });
    // The bounds of no atoms are LAMMPS's stand-in for infinity.
    return apply('max', -1e20, apply('min', 1e20, bound));
  }),
  gyration: ofGroup([], async (atoms) => apply('sqrt', await atoms.mean(square(await atoms.arm())))),
  ke: ofGroup([], async (atoms) =>
    times(
      UNITS[atoms.lowering.context.state.units].kineticToEnergy / 2,
      await atoms.sum(times(MASS, square(velocity))),
    ),
  ),
  angmom: ofGroup(AXES, (atoms, axis) => atoms.moment(velocity, MASS, axis)),
  torque: ofGroup(AXES, (atoms, axis) => atoms.moment(force, 1, axis)),
  inertia: ofGroup(TENSOR, (atoms, part) =>
    atoms.inertia(AXES.indexOf(TENSOR[part][0]), AXES.indexOf(TENSOR[part][1])),
  ),
  omega: ofGroup(AXES, (atoms, axis) => atoms.angularVelocity(axis)),
};
