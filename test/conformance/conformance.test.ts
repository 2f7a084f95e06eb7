// One table of cases for the reference and every backend: energy, the six virial terms, every force, and a short trajectory.
import { join } from 'node:path';
import { velocityVerlet } from '@shadowbox/model';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { failureOf, start } from '../engine/systems.ts';
import { BACKENDS, describeBackends } from '../reference/backends.ts';
import { unwrapped } from '../reference/geometry.ts';
import { referenceSteps } from '../reference/integrators.ts';
import { expectAllWithin, expectReferenceForces, expectWithin } from '../reference/variants.ts';
import { describeWith, projectRoot } from '../support/peers.ts';
import { CASES, MELT } from './cases.ts';

const timestep = 0.003;
/** Thermostat noise is made in f32 on every backend. */
const NOISE = 1e-7;
/** Half a unit in the last digit that LAMMPS prints. */
const PRINTED = 5e-8;

function optionsOf({ system, forces, method = velocityVerlet(), extra = {} }, variant) {
  return {
    system,
    forces: [...forces, ...(extra.forces ?? [])],
    method: [method, ...(extra.methods ?? [])],
    timestep,
    ...variant.options,
  };
}

async function conform(setup, variant) {
  const { system, forces, method = velocityVerlet(), steps = 25, extra } = setup;
  const still = await start({ system, forces, ...variant.options });
  const frame = await expectReferenceForces(still, forces, variant);
  const first = { ...frame, columns: { ...frame.columns, position: unwrapped(frame) } };
  const expected = referenceSteps(first, { ...extra, forces, method, timestep, steps });

  const simulation = await start(optionsOf(setup, variant));
  expect((await simulation.run({ steps })).layout.backend).toBe(variant.options.backend);
  const last = await (extra?.forces ? simulation.snapshot() : expectReferenceForces(simulation, forces, variant));
  const allowed = Math.max(variant.trajectory, method.kind === 'langevin' ? NOISE : 0);
  expectAllWithin(unwrapped(last), expected.position, allowed, 'position');
  expectAllWithin(last.columns.velocity, expected.velocity, 30 * allowed, 'velocity');
}

describeBackends('conforms', (variant) => {
  for (const { feature, setups, refusedBy = {}, peers } of CASES) {
    const refusal = refusedBy[variant.name];
    const define = () =>
      test(refusal ? `${feature}: refused by name` : feature, async () => {
        for (const setup of setups()) {
          if (refusal) expect((await failureOf(start(optionsOf(setup, variant)))).message).toContain(refusal);
          else await conform(setup, variant);
        }
      });
    if (peers) describeWith(peers, feature, define);
    else define();
  }

  test(MELT.feature, async () => {
    const simulation = await start({ ...MELT.options, method: velocityVerlet(), ...variant.options });
    for (const [step, ...expected] of MELT.rows) {
      await simulation.run({ steps: step - simulation.step });
      const { temperature, potentialEnergy, count, pressure } = await simulation.sample();
      [temperature, potentialEnergy / count, pressure].forEach((value, column) =>
        expectWithin(
          value,
          expected[column],
          PRINTED + variant.published.virial * Math.abs(value),
          `step ${step}, column ${column}`,
        ),
      );
    }
  });
});

test('the table of features in the docs is that of this suite', async () => {
  const file = join(projectRoot, 'docs/features.md');
  const row = (label, cellOf) => `| ${[label, ...BACKENDS.map(cellOf)].join(' | ')} |`;
  const heading = (label) => [row(label, ({ name }) => name), row('---', () => '---')];
  const tolerance = (label, valueOf) => row(label, (variant) => valueOf(variant).toExponential());
  const page = [
    '# Features by backend\n',
    "`npx vitest run test/conformance --update` writes this page from the conformance suite. For each row the suite compares a backend's",
    'energy, six virial terms, every force and a short trajectory with a sum over all pairs in f64; the melt, with what LAMMPS',
    'prints at steps 0 and 50. "No" means that the backend refuses by name.\n',
    ...heading('Feature'),
    ...[...CASES, MELT].map(({ feature, refusedBy = {} }) =>
      row(feature, ({ name }) => (refusedBy[name] ? 'No' : 'Yes')),
    ),
    '',
    ...heading('Tolerance'),
    tolerance("A pair's terms, relative; see [validation](validation.md)", ({ rounding }) => rounding),
    tolerance(`Positions after 25 steps (at least ${NOISE} with Langevin's f32 noise)`, ({ trajectory }) => trajectory),
    tolerance("NIST's energies, relative", ({ published }) => published.energy),
    tolerance("NIST's virials and the melt's table, relative", ({ published }) => published.virial),
  ].join('\n');
  await expect(await format(page, { ...(await resolveConfig(file)), filepath: file })).toMatchFileSnapshot(file);
});
