// LAMMPS's formulas. All binary operators group from the left, and a sign binds tightest: -2^2 is 4 and 2^3^2 is 64.
import { InputError, tryNumber, type Operator } from '@shadowbox/model';
import { closingBracket } from '../script/lines.ts';

export type Node =
  | number
  | { operator: Operator | 'xor'; operands: Node[] }
  /** `index` is the text between square brackets, and `column` that between a second pair. */
  | { name: string; index?: string; column?: string }
  /** Arguments stay text, since some are the names of groups, regions or files. */
  | { function: string; arguments: string[] };

const LEVELS: Record<string, Operator | 'xor'>[] = [
  { '||': 'or', '|^': 'xor' },
  { '&&': 'and' },
  { '==': 'equal', '!=': 'notEqual' },
  { '<': 'less', '<=': 'lessOrEqual', '>': 'greater', '>=': 'greaterOrEqual' },
  { '+': 'add', '-': 'subtract' },
  { '*': 'multiply', '/': 'divide', '%': 'remainder' },
  { '^': 'power' },
];
const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?[\w.]*|[A-Za-z_]\w*|[<>=!]=|&&|\|\||\|\^|\S|$)/y;
/** Trees are walked by recursion, so their size is bounded well below what the stack allows. */
const MOST_TOKENS = 1000;

function splitArguments(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('(['.includes(character)) - Number(')]'.includes(character));
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return text.trim() === '' ? [] : parts.map((part) => part.trim());
}

class Parser {
  readonly #text: string;
  #token = '';
  /** The offset after the present token. */
  #end = 0;
  #count = 0;

  constructor(text: string) {
    this.#text = text;
    this.#advance();
  }

  parse(): Node {
    const node = this.#binary(0);
    if (this.#token !== '') this.#fail('an operator');
    return node;
  }

  /** Returns the token that it leaves. */
  #advance(): string {
    if (++this.#count > MOST_TOKENS)
      throw new InputError(`A formula may have at most ${MOST_TOKENS} parts. Split it into variables.`);
    const left = this.#token;
    TOKEN.lastIndex = this.#end;
    this.#token = TOKEN.exec(this.#text)![1];
    this.#end = TOKEN.lastIndex;
    return left;
  }

  #fail(expected: string): never {
    const found = this.#token === '' ? 'its end' : `"${this.#token.slice(0, 60)}"`;
    throw new InputError(`Expected ${expected} in the formula "${this.#text.slice(0, 200)}", found ${found}.`);
  }

  /** Operators of this level and tighter ones. */
  #binary(lowest: number): Node {
    let left = this.#operand();
    for (;;) {
      const level = LEVELS.findIndex((operators) => Object.hasOwn(operators, this.#token));
      if (level < lowest) return left;
      left = { operator: LEVELS[level][this.#advance()], operands: [left, this.#binary(level + 1)] };
    }
  }

  /** The text within the bracket that is the present token. */
  #bracketed(): string {
    const close = closingBracket(this.#text, this.#end - 1);
    if (close < 0) throw new InputError(`A bracket is never closed in the formula "${this.#text.slice(0, 200)}".`);
    const inner = this.#text.slice(this.#end, close);
    this.#end = close + 1;
    this.#advance();
    return inner;
  }

  #operand(): Node {
    const value = tryNumber(this.#token);
    if (value === undefined && !/^[-+!(A-Za-z_]$|^[A-Za-z_]/.test(this.#token)) this.#fail('a number, a name or "("');
    const token = this.#advance();
    if (value !== undefined) return value;
    if (token === '+') return this.#operand();
    if (token === '-' || token === '!')
      return { operator: token === '-' ? 'negate' : 'not', operands: [this.#operand()] };
    if (token === '(') {
      const inner = this.#binary(0);
      if (this.#token !== ')') this.#fail('")"');
      this.#advance();
      return inner;
    }
    if (this.#token === '(') return { function: token, arguments: splitArguments(this.#bracketed()) };
    if (this.#token !== '[') return { name: token };
    const index = this.#bracketed();
    return this.#token === '[' ? { name: token, index, column: this.#bracketed() } : { name: token, index };
  }
}

export function parseFormula(text: string): Node {
  return new Parser(text).parse();
}
