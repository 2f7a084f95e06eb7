import { call, type SplinePairs } from '@shadowbox/model';
import { largestOf } from '../../../backend.ts';
import { evaluateGlobal, writeValues } from '../formulas.ts';
import type { Address } from '../kernels.ts';
import type { ListName } from '../lists.ts';
import { weightedLists, type Stage, type StageContext } from './stage.ts';
import { Walker } from './walker.ts';

export function splineStage(force: SplinePairs, context: StageContext): Stage {
  const { domain, neighborhood, blocks } = context;
  const { kernels, isDouble } = domain;
  const { spline, entries, coupling, withheldCurve, selfEnergy } = force;
  const range = largestOf(force.cutoffs);
  const curves = blocks.get('curves').write(isDouble ? 'f64' : 'f32', spline.coefficients);
  const curveBytes = spline.intervals * (isDouble ? 32 : 16);
  const writeEntries = (name: string, only?: number): Address =>
    blocks.get(name).write(
      'f64',
      entries.flatMap(({ curve, length, end }) => [end ** 2, length ** -2, curves + (only ?? curve) * curveBytes]),
    );
  const own = writeEntries('entries');
  const withheld = withheldCurve === undefined ? undefined : writeEntries('withheld', withheldCurve);
  const passes = weightedLists(force, context)
    .flatMap(({ list, weight }): { list: ListName; weight: number; table: Address }[] =>
      withheld === undefined
        ? [{ list, weight, table: own }]
        : [
            { list, weight: 1, table: own },
            { list, weight: weight - 1, table: withheld },
          ],
    )
    .filter(({ weight }) => weight !== 0 && range > 0);
  const isUniform = entries.every(({ curve, end }) => curve === entries[0].curve && end === entries[0].end);
  const couplingCode = coupling ? { charge: 2, diameter: 3 }[coupling] : Number(!isUniform);
  if (coupling) neighborhood.requireColumn(coupling);
  const ownEnergy = selfEnergy && call('multiply', selfEnergy, call('power', { symbol: 'charge' }, 2));
  const walker = new Walker(context);

  return {
    forces(demand) {
      walker.begin(demand);
      const scale = evaluateGlobal(domain, force.scale ?? 1);
      for (const { list, weight, table } of passes) {
        walker.forEach(list, (walk, first, last, partition) => {
          const column = coupling ? partition.at(coupling) : 0;
          kernels.splinePairs(
            isDouble,
            walk,
            first,
            last,
            table,
            spline.bits,
            range,
            weight * scale,
            couplingCode,
            column,
          );
        });
      }
      if (ownEnergy && demand === 'shares') writeValues(domain, 1, { energy: ownEnergy }, 'add');
    },
    totals() {
      const { energy, virial } = walker.totals();
      return { energy: energy + (ownEnergy ? evaluateGlobal(domain, { reduce: 'sum', of: ownEnergy }) : 0), virial };
    },
  };
}
