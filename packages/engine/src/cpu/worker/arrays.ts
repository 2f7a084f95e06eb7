// Formulas over a partition's particles. Every operation is one call of a kernel, and a part that occurs twice is computed once.
import {
  COLUMN_ARRAYS,
  FORCE_COLUMN,
  TALLY_SYMBOLS,
  componentNames,
  groupMask,
  rowBytes,
  type Column,
  type Expression,
  type Leaf,
  type Operator,
} from '@shadowbox/model';
import type { Domain } from './domain.ts';
import type { Address } from './kernels.ts';
import type { Partition } from './partition.ts';

/** Each row's energy and then its virial, which becomes its stress. */
export const SHARES_COLUMN: Column = { name: '$shares', type: 'f64', width: 7, components: TALLY_SYMBOLS };

/** Where the number with this name lies in each row. */
export function findComponent(domain: Domain, symbol: string): { column: Column; offset: number } {
  const force = { ...domain.workingColumn('$force'), components: FORCE_COLUMN.components };
  const column = [force, SHARES_COLUMN, ...domain.setup.columns].find((each) => componentNames(each).includes(symbol))!;
  return { column, offset: componentNames(column).indexOf(symbol) * COLUMN_ARRAYS[column.type].BYTES_PER_ELEMENT };
}

function readLeaf(domain: Domain, partition: Partition, leaf: Leaf | number, array: Address): void {
  const { kernels } = domain;
  const { owned } = partition;
  if (typeof leaf === 'number') return kernels.fillArray(array, owned, leaf);
  if ('group' in leaf)
    return kernels.readMembership(array, owned, partition.at('groups'), groupMask(domain.setup.groups, leaf.group));
  const { symbol } = leaf as { symbol: string };
  if (symbol === 'mass') return kernels.readByType(array, owned, partition.at('type'), domain.masses);
  const { column, offset } = findComponent(domain, symbol);
  kernels[`readComponent_${column.type}`](array, owned, partition.at(column.name) + offset, rowBytes(column));
}

interface Node {
  place: number;
  /** How many operations and results take its value. */
  uses: number;
  what: Leaf | number | Operator;
  operands: Node[];
}

/** Formulas that `bindFormula` has left only the particles' own numbers in. */
export class ArrayFormulas {
  readonly #domain: Domain;
  readonly #nodes = new Map<string, Node>();
  readonly #seen = new Map<Expression, Node>();
  readonly #results: Node[];

  constructor(domain: Domain, formulas: readonly Expression[]) {
    this.#domain = domain;
    this.#results = formulas.map((formula) => this.#add(formula));
    for (const node of this.#results) node.uses++;
  }

  /** For each formula, one f64 for each of the partition's own particles. They hold until the next call. */
  evaluate(partition: Partition): Address[] {
    const { kernels, scratch, heap } = this.#domain;
    const { owned } = partition;
    const [arrays, usesLeft, free]: number[][] = [[], [], []];
    let made = 0;
    const newArray = (): Address => free.pop() ?? scratch.get(`formula${made++}`).reserve(8 * owned);
    const compute = (node: Node): Address => {
      const { place, what, operands } = node;
      if (arrays[place] !== undefined) return arrays[place];
      usesLeft[place] = node.uses;
      if (typeof what !== 'string') {
        readLeaf(this.#domain, partition, what, (arrays[place] = newArray()));
        return arrays[place];
      }
      const [first, second = first, third] = operands.map(compute);
      // Kernels leave their result in the first array.
      const spent = operands
        .filter((operand) => --usesLeft[operand.place] === 0)
        .map((operand) => arrays[operand.place]);
      const array = (arrays[place] = spent.includes(first) ? first : newArray());
      if (array !== first) heap.copy(array, first, 8 * owned);
      if (what === 'if') kernels.operator_if(array, second, third, owned);
      else kernels[`operator_${what}`](array, second, owned);
      free.push(...spent.filter((each) => each !== array));
      return array;
    };
    return this.#results.map(compute);
  }

  #add(formula: Expression): Node {
    // A constant is filled in anew for each use, which costs no more than a copy and keeps no array waiting.
    if (typeof formula === 'number') return this.#node(`#${this.#nodes.size}`, formula, []);
    let node = this.#seen.get(formula);
    if (node) return node;
    if ('operator' in formula) {
      const parts = formula.operands.map((operand) => (typeof operand === 'number' ? operand : this.#add(operand)));
      const key = `${formula.operator} ${parts.map((part) => (typeof part === 'number' ? `${part}/${1 / part}` : part.place))}`;
      node =
        this.#nodes.get(key) ??
        this.#node(
          key,
          formula.operator,
          parts.map((part) => (typeof part === 'number' ? this.#add(part) : part)),
        );
    } else {
      node = this.#nodes.get(JSON.stringify(formula)) ?? this.#node(JSON.stringify(formula), formula, []);
    }
    this.#seen.set(formula, node);
    return node;
  }

  #node(key: string, what: Node['what'], operands: Node[]): Node {
    for (const operand of operands) operand.uses++;
    const node = { place: this.#nodes.size, uses: 0, what, operands };
    this.#nodes.set(key, node);
    return node;
  }
}
