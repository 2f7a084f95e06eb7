// Turns formulas into steps of `assembly/formula/machine.ts`. A part that occurs twice is computed once.
import {
  UNWRAPPED_SYMBOLS,
  call,
  rowBytes,
  typeIndex,
  type Expression,
  type Leaf,
  type Operator,
  type Reduction,
} from '@shadowbox/model';
import { findComponent, type Component } from './components.ts';
import type { Domain } from './domain.ts';
import type { OperationName } from './kernels.ts';
import type { Partition } from './partition.ts';

const REGISTER_BYTES = 512;
const [HEADER_WORDS, STEP_WORDS] = [12, 5];

/** Where a formula's value goes: into the named number of each chosen particle, or into one result. */
export type Sink = { symbol: string; adds: boolean } | Reduction['reduce'];

interface Node {
  /** Of a register, in bytes; absent until it is computed. */
  register?: number;
  /** How many operations and sinks have yet to take it. Inputs keep their registers. */
  uses: number;
  place: number;
  operation: OperationName;
  operands: Node[];
  /** What a step without operands has in their place. */
  arguments?: number[];
}

/** A general power takes some fifty times as long as a product. */
function wholePower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return call('divide', 1, wholePower(base, -exponent));
  if (exponent === 1) return base;
  const root = wholePower(base, exponent >> 1);
  const square = call('multiply', root, root);
  return exponent % 2 ? call('multiply', square, base) : square;
}

export class Program {
  readonly #domain: Domain;
  readonly #compileGlobal: (expression: Expression) => () => number;
  readonly #inputs: (() => number)[] = [];
  readonly #components: Component[] = [];
  readonly #nodes = new Map<string, Node>();
  readonly #seen = new Map<Expression, Node | undefined>();
  /** The steps that are taken once, and the others. */
  readonly #setUp: number[] = [];
  readonly #steps: number[] = [];
  readonly #freeRegisters: number[] = [];
  readonly #words: Int32Array;
  readonly #chosen: number;
  readonly #selectionWords: number;
  #registerBytes = 0;
  #values: number[] = [];

  /** `compileGlobal` serves the parts that do not differ between particles. */
  constructor(
    domain: Domain,
    where: Expression,
    outputs: [Expression, Sink][],
    compileGlobal: (expression: Expression) => () => number,
  ) {
    this.#domain = domain;
    this.#compileGlobal = compileGlobal;
    const [selection, ...results] = [where, ...outputs.map(([formula]) => formula)].map((formula) =>
      this.#nodeOf(formula),
    );
    for (const node of [selection, ...results]) node.uses++;
    this.#chosen = this.#compute(selection);
    this.#selectionWords = this.#steps.length;
    results
      .map((node) => this.#compute(node))
      .forEach((register, index) => {
        const sink = outputs[index][1];
        if (typeof sink === 'string') return this.#emit(this.#steps, `reduce_${sink}`, register, []);
        const component = findComponent(domain, sink.symbol);
        this.#emit(this.#steps, `write_${component.column.type}`, register, [
          Number(sink.adds),
          ...this.#columnArguments(component),
        ]);
      });
    this.#words = Int32Array.from([...this.#setUp, ...this.#steps]);
  }

  /** Takes the present values of what does not differ between particles. All workers must call it together. */
  bind(): void {
    this.#values = this.#inputs.map((valueOf) => valueOf());
  }

  /** Returns a reduction's result, which starts from `neutral`. */
  run(partition: Partition, neutral = 0): number {
    const { scratch, heap, kernels } = this.#domain;
    const inputs = 4 * HEADER_WORDS;
    const columns = inputs + 8 * this.#values.length;
    const setUp = columns + 4 * this.#components.length;
    const [selection, end] = [setUp + 4 * this.#setUp.length, setUp + this.#words.byteLength];
    const registers = scratch.get('registers').reserve(this.#registerBytes);
    const machine = scratch.get('machine').reserve(end);
    const { i32, f64 } = heap;
    const body = selection + 4 * this.#selectionWords;
    i32.set(
      [
        registers,
        machine + columns,
        machine + inputs,
        this.#chosen,
        machine + setUp,
        machine + selection,
        machine + body,
        machine + end,
      ],
      machine / 4,
    );
    f64[machine / 8 + 5] = neutral;
    f64.set(this.#values, (machine + inputs) / 8);
    this.#components.forEach(
      ({ column, offset }, place) => (i32[(machine + columns) / 4 + place] = partition.at(column.name) + offset),
    );
    i32.set(this.#words, (machine + setUp) / 4);
    kernels.runFormula(machine, partition.owned);
    return f64[machine / 8 + 5];
  }

  #nodeOf(formula: Expression): Node {
    return (
      this.#perParticle(formula) ??
      this.#input(
        JSON.stringify(formula, (_, part: unknown) => (typeof part === 'number' ? `${part} ${1 / part}` : part)),
        () => this.#compileGlobal(formula),
      )
    );
  }

  /** Nothing, if the formula does not differ between particles. */
  #perParticle(formula: Expression): Node | undefined {
    if (typeof formula === 'number') return undefined;
    if (!this.#seen.has(formula))
      this.#seen.set(
        formula,
        'operator' in formula ? this.#operation(formula.operator, formula.operands) : this.#leaf(formula),
      );
    return this.#seen.get(formula);
  }

  #operation(operator: Operator, operands: readonly Expression[]): Node | undefined {
    if (operands.every((operand) => !this.#perParticle(operand))) return undefined;
    const [base, exponent] = operands;
    if (
      operator === 'power' &&
      typeof exponent === 'number' &&
      Number.isInteger(exponent) &&
      exponent !== 0 &&
      Math.abs(exponent) <= 16
    )
      return this.#perParticle(wholePower(base, exponent));
    return this.#apply(
      operator,
      operands.map((operand) => this.#nodeOf(operand)),
    );
  }

  #apply(operator: Operator, operands: Node[]): Node {
    return this.#node(`${operator} ${operands.map(({ place }) => place)}`, () => ({
      operation: `operator_${operator}`,
      operands,
    }));
  }

  #leaf(leaf: Leaf): Node | undefined {
    const domain = this.#domain;
    const read = (key: string, symbol: string, operation?: OperationName, input = (): number => 0): Node =>
      this.#node(key, () => {
        const component = findComponent(domain, symbol);
        const place = this.#inputs.push(input) - 1;
        return {
          operation: operation ?? `read_${component.column.type}`,
          operands: [],
          arguments: [place, ...this.#columnArguments(component)],
        };
      });
    if ('reduce' in leaf) return undefined;
    if ('isType' in leaf)
      return this.#operation('equal', [{ symbol: 'type' }, typeIndex(domain.setup.types, leaf.isType)]);
    if ('group' in leaf) {
      const bit = domain.setup.groups.indexOf(leaf.group);
      return leaf.group === 'all' ? undefined : read(`group ${bit}`, 'groups', 'readMembership', () => bit);
    }
    const { symbol } = leaf;
    if (domain.symbols.has(symbol)) return undefined;
    if (symbol === 'mass') return read('mass', 'type', 'readByType', () => domain.masses);
    const axis = UNWRAPPED_SYMBOLS.indexOf(symbol);
    if (axis < 0) return read(`symbol ${symbol}`, symbol);
    return ['ix', 'iy', 'iz'].reduce(
      (sum, image, vector) => {
        const length = this.#input(`vector ${vector} ${axis}`, () => () => domain.cell.vectors[vector][axis]);
        return this.#apply('add', [sum, this.#apply('multiply', [this.#nodeOf({ symbol: image }), length])]);
      },
      this.#nodeOf({ symbol: 'xyz'[axis] }),
    );
  }

  #input(key: string, compile: () => () => number): Node {
    return this.#node(key, () => ({ operation: 'fill', operands: [], arguments: [this.#inputs.push(compile()) - 1] }));
  }

  #node(key: string, make: () => Pick<Node, 'operation' | 'operands' | 'arguments'>): Node {
    if (!this.#nodes.has(key)) {
      const node = { ...make(), uses: 0, place: this.#nodes.size };
      for (const operand of node.operands) operand.uses++;
      this.#nodes.set(key, node);
    }
    return this.#nodes.get(key)!;
  }

  #columnArguments(component: Component): number[] {
    return [this.#components.push(component) - 1, rowBytes(component.column)];
  }

  #compute(node: Node): number {
    if (node.register !== undefined) return node.register;
    const isInput = node.operation === 'fill';
    const [first, second = first, third = first] = node.operands.map((operand) => this.#compute(operand));
    for (const operand of node.operands)
      if (--operand.uses === 0 && operand.operation !== 'fill') this.#freeRegisters.push(operand.register!);
    node.register =
      (isInput ? undefined : this.#freeRegisters.pop()) ?? (this.#registerBytes += REGISTER_BYTES) - REGISTER_BYTES;
    this.#emit(
      isInput ? this.#setUp : this.#steps,
      node.operation,
      node.register,
      node.arguments ?? [first, second, third],
    );
    return node.register;
  }

  #emit(steps: number[], operation: OperationName, target: number, rest: number[]): void {
    const step = [this.#domain.kernels[operation].value, target, ...rest];
    for (let word = 0; word < STEP_WORDS; word++) steps.push(step[word] ?? 0);
  }
}
