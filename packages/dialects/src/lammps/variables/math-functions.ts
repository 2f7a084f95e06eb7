import { InputError, type Expression, type Operator } from '@shadowbox/model';
import { unsupported } from '../script/arguments.ts';
import { add, apply, divide, subtract, symbol, times } from './algebra.ts';
import type { FormulaFunction, Lowering } from './evaluate.ts';
import { Ranmar, uniformByAtom } from './random.ts';

/** A function whose arguments are all formulas. */
function ofValues(
  count: number,
  lower: (values: Expression[], lowering: Lowering) => Expression | Promise<Expression>,
): FormulaFunction {
  return {
    arity: [count, count],
    async lower(texts, lowering) {
      const values: Expression[] = [];
      for (const text of texts) values.push(await lowering.formula(text));
      return lower(values, lowering);
    },
  };
}

const operator = (name: Operator, count = 1): FormulaFunction => ofValues(count, (values) => apply(name, ...values));

/** A function that gives the next step of a series after the present one. */
function series(
  count: number,
  rule: string,
  isValid: (values: number[]) => boolean,
  next: (step: number, values: number[]) => number,
): FormulaFunction {
  return ofValues(count, async (expressions, lowering) => {
    const [step, ...values] = [await lowering.keyword('step'), ...expressions].map((value) => {
      if (typeof value !== 'number') throw unsupported('A series of steps in a formula for each atom or each step');
      return Math.trunc(value);
    });
    if (!isValid(values)) throw new InputError(`Expected ${rule}, found ${values.join(', ')}.`);
    return next(step, values);
  });
}

/** The largest of first, first × factor, first × factor², ... that is at most `step`. */
function decadeOf(step: number, first: number, factor: number): number {
  let start = first;
  while (start * factor <= step) start *= factor;
  return start;
}

function deviate(
  fromUniform: (values: Expression[], draw: () => Expression) => Expression,
  fromGenerator: (values: Expression[], generator: Ranmar) => Expression,
): FormulaFunction {
  return ofValues(3, ([first, second, seed], { context, isPerAtom, isStepwise }) => {
    if (isStepwise) throw unsupported('A random number in a formula that is evaluated at every step');
    if (typeof seed !== 'number' || seed < 1) throw new InputError('The seed of a random number must be at least 1.');
    const generator = (context.variables.generator ??= new Ranmar(context.state.seed(Math.trunc(seed))));
    if (!isPerAtom) return fromGenerator([first, second], generator);
    return fromUniform([first, second], () => uniformByAtom(generator.uniform() * 2 ** 24));
  });
}

const between = ([low, high]: Expression[], fraction: Expression): Expression =>
  add(low, times(fraction, subtract(high, low)));

async function elapsedTime(lowering: Lowering): Promise<Expression> {
  return times(await lowering.keyword('elaplong'), await lowering.keyword('dt'));
}

async function phase(period: Expression, lowering: Lowering): Promise<Expression> {
  return times(divide(2 * Math.PI, period), await elapsedTime(lowering));
}

const SAME_NAME = ['sqrt', 'exp', 'abs', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'ceil', 'floor'] as const;

export const mathFunctions: Record<string, FormulaFunction> = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, operator(name)])),
  ln: operator('log'),
  log: operator('log10'),
  atan2: operator('atan2', 2),
  round: ofValues(1, ([value]) => apply('floor', add(value, 0.5))),
  sign: ofValues(1, ([value]) => apply('if', apply('less', value, 0), -1, 1)),
  ternary: {
    arity: [3, 3],
    async lower([test, first, second], lowering) {
      const condition = await lowering.formula(test);
      if (typeof condition === 'number') return lowering.formula(condition !== 0 ? first : second);
      return apply('if', condition, await lowering.formula(first), await lowering.formula(second));
    },
  },
  random: deviate(
    (bounds, draw) => between(bounds, draw()),
    (bounds, generator) => between(bounds, generator.uniform()),
  ),
  normal: deviate(
    // Box-Muller
    ([mean, spread], draw) =>
      add(
        mean,
        times(spread, apply('sqrt', times(-2, apply('log', draw()))), apply('cos', times(2 * Math.PI, draw()))),
      ),
    ([mean, spread], generator) => add(mean, times(spread, generator.gaussian())),
  ),
  ramp: ofValues(2, (ends, { isStepwise, context: { state } }) => {
    const { start, end } = state.run.ramp;
    return between(
      ends,
      isStepwise ? symbol('progress') : end === start ? 0 : (state.host.step - start) / (end - start),
    );
  }),
  vdisplace: ofValues(2, async ([start, speed], lowering) => add(start, times(speed, await elapsedTime(lowering)))),
  swiggle: ofValues(3, async ([start, size, period], lowering) =>
    add(start, times(size, apply('sin', await phase(period, lowering)))),
  ),
  cwiggle: ofValues(3, async ([start, size, period], lowering) =>
    add(start, times(size, subtract(1, apply('cos', await phase(period, lowering))))),
  ),
  stagger: series(
    2,
    'stagger(x,y) with x > y > 0',
    ([x, y]) => x > y && y > 0,
    (step, [period, offset]) => step - (step % period) + (step % period < offset ? offset : period),
  ),
  logfreq: series(
    3,
    'logfreq(x,y,z) with x > 0 and z > y > 0',
    ([x, y, z]) => x > 0 && y > 0 && z > y,
    (step, [first, count, factor]) => {
      if (step < first) return first;
      const start = decadeOf(step, first, factor);
      const multiple = Math.floor(step / start);
      return start * (multiple < count ? multiple + 1 : factor);
    },
  ),
  logfreq2: series(
    3,
    'logfreq2(x,y,z) with x > 0, y > 0 and z > 1',
    ([x, y, z]) => x > 0 && y > 0 && z > 1,
    (step, [first, count, factor]) => {
      if (step < first) return first;
      const start = decadeOf(step, first, factor);
      const stride = (start * (factor - 1)) / count;
      return Math.ceil(start + stride * (Math.floor((step - start) / stride) + 1));
    },
  ),
  stride: series(
    3,
    'stride(x,y,z) with y >= x >= 0 and z > 0',
    ([x, y, z]) => x >= 0 && y >= x && z > 0,
    (step, [first, last, stride]) => {
      const next = step < first ? first : step + stride - ((step - first) % stride);
      return next <= last ? next : 2 ** 63;
    },
  ),
};
