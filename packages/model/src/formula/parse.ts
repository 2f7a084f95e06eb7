import { InputError } from '../errors.ts';
import { tryNumber } from '../numbers.ts';
import { unknownWord } from '../registry.ts';
import { OPERATORS, call, ramp, type Expression, type Formula, type Operator, type Reduction } from './tree.ts';

/** Binary operators, from the loosest to the tightest. `^` is tighter still, and than a sign: -2^2 is -4. */
const LEVELS: Record<string, Operator>[] = [
  { '||': 'or' },
  { '&&': 'and' },
  { '==': 'equal', '!=': 'notEqual' },
  { '<': 'less', '<=': 'lessOrEqual', '>': 'greater', '>=': 'greaterOrEqual' },
  { '+': 'add', '-': 'subtract' },
  { '*': 'multiply', '/': 'divide', '%': 'remainder' },
];
const REDUCTIONS = ['sum', 'smallest', 'largest'];
const FUNCTIONS = [...Object.keys(OPERATORS), ...REDUCTIONS, 'ramp', 'group', 'isType'];
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?\w*|[A-Za-z_]\w*|'[^']*'|"[^"]*"|[<>=!]=|&&|\|\||\S/g;
/** Trees are walked by recursion, so their size is bounded well below what the stack allows. */
const MOST_TOKENS = 1000;

class Parser {
  readonly #text: string;
  readonly #tokens: RegExpExecArray[];
  #next = 0;

  constructor(text: string) {
    this.#text = text;
    this.#tokens = [...text.matchAll(TOKEN)];
    if (this.#tokens.length > MOST_TOKENS) throw new InputError(`A formula may have at most ${MOST_TOKENS} parts.`);
  }

  parse(): Expression {
    const expression = this.#binary(0);
    if (this.#peek() !== '') this.#fail('an operator');
    return expression;
  }

  #peek(): string {
    return this.#tokens[this.#next]?.[0] ?? '';
  }

  #accept(token: string): boolean {
    if (this.#peek() !== token) return false;
    this.#next++;
    return true;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) this.#fail(`"${token}"`);
  }

  #fail(expected: string): never {
    const token = this.#tokens[this.#next];
    const found = token ? `"${token[0]}" at character ${token.index + 1}` : 'its end';
    throw new InputError(`Expected ${expected} in the formula "${this.#text}", found ${found}.`);
  }

  #binary(level: number): Expression {
    if (level === LEVELS.length) return this.#unary();
    let left = this.#binary(level + 1);
    while (Object.hasOwn(LEVELS[level], this.#peek())) {
      left = call(LEVELS[level][this.#tokens[this.#next++][0]], left, this.#binary(level + 1));
    }
    return left;
  }

  #unary(): Expression {
    if (this.#accept('-')) return call('negate', this.#unary());
    if (this.#accept('+')) return this.#unary();
    if (this.#accept('!')) return call('not', this.#unary());
    const base = this.#operand();
    return this.#accept('^') ? call('power', base, this.#unary()) : base;
  }

  #operand(): Expression {
    if (this.#accept('(')) {
      const inner = this.#binary(0);
      this.#expect(')');
      return inner;
    }
    const token = this.#peek();
    const value = tryNumber(token);
    if (value === undefined && !/^[A-Za-z_]/.test(token)) this.#fail('a number, a name or "("');
    this.#next++;
    if (value !== undefined) return value;
    if (this.#accept('(')) return this.#functionCall(token);
    return token === 'pi' ? Math.PI : { symbol: token };
  }

  #functionCall(name: string): Expression {
    if (!FUNCTIONS.includes(name)) throw new InputError(unknownWord('function', name, FUNCTIONS));
    if (name === 'group' || name === 'isType') {
      const label = /^(?:(\w+)|['"](.+)['"])$/.exec(this.#peek()) ?? this.#fail('a name');
      this.#next++;
      this.#expect(')');
      return name === 'group' ? { group: label[1] ?? label[2] } : { isType: label[1] ?? label[2] };
    }
    const operands = [this.#binary(0)];
    while (this.#accept(',')) operands.push(this.#binary(0));
    this.#expect(')');
    const isReduction = REDUCTIONS.includes(name);
    const allowed = isReduction ? [1, 2] : [name === 'ramp' ? 2 : OPERATORS[name as Operator].length];
    if (!allowed.includes(operands.length)) {
      throw new InputError(
        `${name}() takes ${allowed.join(' or ')} arguments, and has ${operands.length} in "${this.#text}".`,
      );
    }
    if (isReduction) return { reduce: name as Reduction['reduce'], of: operands[0], where: operands[1] ?? 1 };
    return name === 'ramp' ? ramp(operands[0], operands[1]) : call(name as Operator, ...operands);
  }
}

export function toExpression(formula: Formula): Expression {
  return typeof formula === 'string' ? new Parser(formula).parse() : formula;
}
