// Schemas only check: they neither fill in defaults nor transform, so a description is stored exactly as given.
import * as z from 'zod';
import { InputError, type Path } from './errors.ts';
import { unknownWord } from './registry.ts';

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const wholeNumber = z.int().nonnegative();
export const nameSchema = z.string().min(1);
export const vectorSchema = z.tuple([z.number(), z.number(), z.number()]).readonly();
export const matrixSchema = z.tuple([vectorSchema, vectorSchema, vectorSchema]).readonly();
export const axisSchema = z.enum(['x', 'y', 'z']);
export const identifierSchema = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, 'Use letters, digits and underscores, and no digit first.');
export const parametersSchema = z.record(identifierSchema, z.number()).describe('The numbers that the formula names');

/** Typed arrays pass too, and are not copied; whoever takes the numbers checks each, and can then name its particle. */
export const numberList = z
  .unknown()
  .refine((value) => Array.isArray(value) || ArrayBuffer.isView(value), 'Expected a flat list of numbers.')
  .meta({ type: 'array', items: { type: 'number' } });

/** An object with just these keys; any other is an error that names the nearest. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? unknownWord('key', issue.keys[0], Object.keys(shape)) : undefined,
  });
}

export type KindSchema = z.ZodObject<{ kind: z.ZodLiteral<string> }, z.core.$strict>;

/** One of several records, told apart by their `kind`. */
export function oneKindOf<Description>(noun: string, schemas: readonly KindSchema[]): z.ZodType<Description> {
  const kinds = schemas.map((schema) => schema.shape.kind.value);
  return z.discriminatedUnion('kind', schemas as [KindSchema], {
    error: (issue) => {
      if (issue.code !== 'invalid_union') return undefined;
      const { kind } = issue.input as { kind?: unknown };
      return kind === undefined
        ? `Say which ${noun} this is: ${kinds.join(', ')}.`
        : unknownWord(noun, String(kind), kinds);
    },
  }) as z.ZodType as z.ZodType<Description>;
}

function shown(value: unknown): string {
  if (typeof value === 'string') return `"${value.slice(0, 60)}"`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'a set of keys' : String(value);
}

const EXPECTED: Record<string, string> = {
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a set of keys',
  record: 'a set of keys',
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const found = `found ${shown(issue.input)}.`;
  if (issue.input === undefined) return 'This key is required.';
  if (issue.code === 'invalid_type') return `Expected ${EXPECTED[issue.expected] ?? `a ${issue.expected}`}, ${found}`;
  if (issue.code === 'invalid_value') return unknownWord('value', String(issue.input), issue.values.map(String));
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return undefined;
  const unit = { array: ' entries', string: ' characters' }[issue.origin as string] ?? '';
  if (issue.code === 'too_big') return `Expected at most ${issue.maximum}${unit}, ${found}`;
  return `Expected ${issue.inclusive === false ? 'more than' : 'at least'} ${issue.minimum}${unit}, ${found}`;
}

/** A misspelt key also leaves a required one missing, and of a union's branches the one of the right shape matters. */
function mostTelling(issues: readonly z.core.$ZodIssue[]): { message: string; path: Path } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = issue.path as Path;
  if (issue.code === 'unrecognized_keys') return { message: issue.message, path: [...path, issue.keys[0]] };
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return { message: issue.message, path };
  const lacks =
    (fault: string) =>
    (branch: z.core.$ZodIssue[]): boolean =>
      !branch.some(({ code, path }) => code === fault && path.length === 0);
  const shaped = issue.errors.filter(lacks('invalid_type'));
  const inner = mostTelling(shaped.find(lacks('unrecognized_keys')) ?? shaped[0] ?? issue.errors[0]);
  return { message: inner.message, path: [...path, ...inner.path] };
}

/** Returns a checked copy of `value`, or throws an `InputError` with the path to the first fault. */
export function validate<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value, { error: plainMessage, jitless: true });
  if (result.success) return result.data;
  const { message, path } = mostTelling(result.error.issues);
  throw new InputError(message, { path });
}
