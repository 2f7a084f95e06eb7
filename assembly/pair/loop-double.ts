import { highHalves, laneSum, lowHalves } from '../common/vector';
import { addToTotals, tableRow, tableRowsFor } from './table';
import { SHIFTED, truncatedEnergy, truncatedForce } from './truncation';

/** The f64 twin of `mixedPairLoop`, two pairs at a time. x and y stay side by side; only z is gathered into lanes. */
@inline
export function doublePairLoop<P>(
  truncation: i32,
  manyTypes: bool,
  withTotals: bool,
  local: usize,
  force: usize,
  list: usize,
  ends: usize,
  first: usize,
  last: usize,
  table: usize,
  typeCount: u32,
  totals: usize,
): void {
  const zero = f64x2.splat(0);
  let cutoffSquared = v128.load64_splat(table);
  let a = v128.load64_splat(table, 8);
  let b = v128.load64_splat(table, 16);
  let c = v128.load64_splat(table, 24);
  let firstNumber = v128.load64_splat(table, 32);
  let secondNumber = v128.load64_splat(table, 40);
  let entry = list + load<u32>(ends + (first << 2));

  for (let index = first; index < last; index++) {
    const own = local + (index << 5);
    const ownXY = v128.load(own);
    const ownZ = v128.load64_splat(own, 16);
    const tableRows = manyTypes ? tableRowsFor<f64>(table, typeCount, own) : 0;
    let sumXY = zero,
      sumZ = zero;
    let energy = zero;
    let xx = zero,
      yy = zero,
      zz = zero,
      xy = zero,
      xz = zero,
      yz = zero;

    for (const end = list + load<u32>(ends + (index << 2), 4); entry < end; entry += 8) {
      const offset0 = load<u32>(entry);
      const offset1 = load<u32>(entry, 4);
      const other0 = local + offset0;
      const other1 = local + offset1;
      const difference0 = f64x2.sub(ownXY, v128.load(other0));
      const difference1 = f64x2.sub(ownXY, v128.load(other1));
      const dx = lowHalves(difference0, difference1);
      const dy = highHalves(difference0, difference1);
      const dz = f64x2.sub(ownZ, lowHalves(v128.load(other0, 16), v128.load(other1, 16)));
      const distanceSquared = f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz));

      if (manyTypes) {
        const row0 = tableRow<f64>(tableRows, other0);
        const row1 = tableRow<f64>(tableRows, other1);
        const front0 = v128.load(row0),
          front1 = v128.load(row1);
        const back0 = v128.load(row0, 16),
          back1 = v128.load(row1, 16);
        cutoffSquared = lowHalves(front0, front1);
        a = highHalves(front0, front1);
        b = lowHalves(back0, back1);
        c = highHalves(back0, back1);
        if (withTotals || truncation != SHIFTED) {
          const extra0 = v128.load(row0, 32),
            extra1 = v128.load(row1, 32);
          firstNumber = lowHalves(extra0, extra1);
          secondNumber = highHalves(extra0, extra1);
        }
      }

      const inRange = f64x2.lt(distanceSquared, cutoffSquared);
      const scale = v128.and(
        truncatedForce<f64, P>(truncation, distanceSquared, a, b, c, firstNumber, secondNumber),
        inRange,
      );
      const force0 = f64x2.mul(difference0, lowHalves(scale, scale));
      const force1 = f64x2.mul(difference1, highHalves(scale, scale));
      const fz = f64x2.mul(dz, scale);
      const target0 = force + offset0;
      const target1 = force + offset1;
      v128.store(target0, f64x2.sub(v128.load(target0), force0));
      store<f64>(target0, load<f64>(target0, 16) - f64x2.extract_lane(fz, 0), 16);
      v128.store(target1, f64x2.sub(v128.load(target1), force1));
      store<f64>(target1, load<f64>(target1, 16) - f64x2.extract_lane(fz, 1), 16);
      sumXY = f64x2.add(sumXY, f64x2.add(force0, force1));
      sumZ = f64x2.add(sumZ, fz);

      if (withTotals) {
        const pairEnergy = truncatedEnergy<f64, P>(truncation, distanceSquared, a, b, c, firstNumber, secondNumber);
        energy = f64x2.add(energy, v128.and(pairEnergy, inRange));
        const fx = f64x2.mul(dx, scale);
        xx = f64x2.add(xx, f64x2.mul(fx, dx));
        yy = f64x2.add(yy, f64x2.mul(f64x2.mul(dy, scale), dy));
        zz = f64x2.add(zz, f64x2.mul(fz, dz));
        xy = f64x2.add(xy, f64x2.mul(fx, dy));
        xz = f64x2.add(xz, f64x2.mul(fz, dx));
        yz = f64x2.add(yz, f64x2.mul(fz, dy));
      }
    }

    const ownForce = force + (index << 5);
    v128.store(ownForce, f64x2.add(v128.load(ownForce), sumXY));
    store<f64>(ownForce, load<f64>(ownForce, 16) + laneSum<f64>(sumZ), 16);
    if (withTotals) addToTotals<f64>(totals, energy, xx, yy, zz, xy, xz, yz);
  }
}
