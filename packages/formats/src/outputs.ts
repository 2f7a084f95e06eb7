import {
  COMPUTED_COLUMNS,
  STANDARD_COLUMNS,
  Registry,
  nameSchema,
  oneKindOf,
  record,
  validate,
  within,
  type Column,
  type KindSchema,
  type Observable,
  type Output,
} from '@shadowbox/model';
import * as z from 'zod';
import { boxOf } from './lammps/box.ts';
import { checkDumpName, dumpColumns, lammpsDump, printfFormat } from './lammps/index.ts';
import { typeWords } from './standard-columns.ts';
import { withinAsync } from './within-async.ts';
import { DEFAULT_QUANTITIES, quantitySchema, thermoColumns } from './thermo/quantities.ts';
import { alignedStyle, csvStyle } from './thermo/styles.ts';
import { ThermoTable, type OutputHost, type TableOptions } from './thermo/table.ts';
import { checkXyzColumns, xyzTrajectory, type XyzOptions } from './xyz/write.ts';

/** A table for the eye, with units, on the screen or in a file. */
export interface ThermoOutput extends TableOptions {
  kind: 'thermo';
  /** Default: the screen. */
  file?: string;
}

/** The same table as comma-separated values, with every digit. */
export interface CsvOutput extends TableOptions {
  kind: 'csv';
  file: string;
}

/** A trajectory in extended XYZ, with every digit. */
export interface XyzOutput extends XyzOptions {
  kind: 'xyz';
}

/** A trajectory as LAMMPS's `dump custom` writes it. */
export interface LammpsDumpOutput {
  kind: 'lammps-dump';
  /** A `*` in the name stands for the step, and gives each frame its own file. */
  file: string;
  /** A frame is written on each multiple of this. */
  every: number;
  /** LAMMPS's names. Default: id, type, x, y, z. */
  columns?: readonly string[];
  /** The C format of real numbers. Default: `%g`, which gives six digits. */
  format?: string;
}

export type OutputDescription = ThermoOutput | CsvOutput | XyzOutput | LammpsDumpOutput;

/** What an output will be written from. */
export interface OutputScope {
  simulation: Observable;
  forceNames: readonly string[];
  /** Those beyond the standard ones. */
  columns: readonly Column[];
}

interface OutputKind<Description> {
  schema: KindSchema;
  /** Throws what writing would throw, and touches no file. */
  check(description: Description, scope: OutputScope): void | Promise<void>;
  create(description: Description, host: OutputHost): Output;
}

const every = z.int().positive();
const tableShape = {
  every: every.optional().describe('Steps between rows; by default there are about ten rows'),
  quantities: z.array(quantitySchema).min(1).optional(),
  perParticle: z.boolean().optional().describe('Divides energies by the number of particles'),
};
const framesShape = { file: nameSchema, every: every.describe('Steps between frames') };

async function checkTable(
  { quantities = DEFAULT_QUANTITIES, perParticle = false }: TableOptions,
  { simulation, forceNames }: OutputScope,
): Promise<void> {
  thermoColumns(quantities, { units: simulation.units, dimension: simulation.dimension, forceNames, perParticle });
  for (const [index, quantity] of quantities.entries()) {
    if (typeof quantity === 'string') continue;
    await withinAsync(['quantities', index, 'formula'], () => simulation.evaluate(quantity.formula));
  }
}

const kinds: { [Kind in OutputDescription['kind']]: OutputKind<Extract<OutputDescription, { kind: Kind }>> } = {
  thermo: {
    schema: record({
      kind: z.literal('thermo'),
      file: nameSchema.optional().describe('By default the table goes to the screen'),
      ...tableShape,
    }).describe('A table of thermodynamic quantities, with units'),
    check: checkTable,
    create: (description, host) => new ThermoTable(description, alignedStyle(description.file ? '#' : ' '), host),
  },
  csv: {
    schema: record({ kind: z.literal('csv'), file: nameSchema, ...tableShape }).describe(
      'Thermodynamic quantities as comma-separated values, with every digit',
    ),
    check: checkTable,
    create: (description, host) => new ThermoTable(description, csvStyle, host),
  },
  xyz: {
    schema: record({
      kind: z.literal('xyz'),
      ...framesShape,
      columns: z
        .array(nameSchema)
        .optional()
        .describe(
          "Beside type, position and id: velocity, force, energy, stress, image, groups, or a column of the system's own",
        ),
    }).describe('A trajectory in extended XYZ'),
    check({ columns = [] }, scope) {
      typeWords(scope.simulation.types);
      checkXyzColumns(
        columns,
        [...STANDARD_COLUMNS, ...COMPUTED_COLUMNS, ...scope.columns].map(({ name }) => name),
      );
    },
    create: xyzTrajectory,
  },
  'lammps-dump': {
    schema: record({
      kind: z.literal('lammps-dump'),
      ...framesShape,
      columns: z.array(z.enum(dumpColumns.names)).min(1).optional().describe('By default id, type, x, y and z'),
      format: nameSchema.optional().describe('The C format of real numbers; by default %g'),
    }).describe("A trajectory as LAMMPS's dump custom writes it"),
    async check({ file, format = '%g' }, { simulation }) {
      within(['file'], () => checkDumpName(file));
      within(['format'], () => printfFormat(format));
      await boxOf(simulation);
    },
    create: lammpsDump,
  },
};

export const outputKinds = new Registry('output', kinds as Record<string, OutputKind<OutputDescription>>);

export const outputSchema = oneKindOf<OutputDescription>(
  'output',
  outputKinds.entries.map(({ schema }) => schema),
);

/** Makes the output that `simulation.setOutput` takes. Its file is replaced. */
export function createOutput(description: OutputDescription): Output {
  const checked = validate(outputSchema, description);
  return outputKinds.get(checked.kind).create(checked, {});
}
