import { loadRowXY, loadRowZ, rowShift } from '../common/layout';
import { highHalves, lowHalves } from '../common/vector';

function sumRows<T>(local: usize, force: usize, owned: usize, rows: usize, sums: usize): void {
  let xxYY = f64x2.splat(0),
    zzXY = xxYY,
    xzYZ = xxYY;
  for (let row: usize = 0; row < rows; row++) {
    if (row == owned) continue;
    const offset = row << rowShift<T>();
    const xy = loadRowXY<T>(local + offset);
    const forceXY = loadRowXY<T>(force + offset);
    const forceZ = loadRowZ<T>(force + offset);
    xxYY = f64x2.add(xxYY, f64x2.mul(xy, forceXY));
    zzXY = f64x2.add(
      zzXY,
      f64x2.mul(lowHalves(loadRowZ<T>(local + offset), xy), lowHalves(forceZ, highHalves(forceXY, forceXY))),
    );
    xzYZ = f64x2.add(xzYZ, f64x2.mul(xy, lowHalves(forceZ, forceZ)));
  }
  v128.store(sums, xxYY);
  v128.store(sums, zzXY, 16);
  v128.store(sums, xzYZ, 32);
}

/**
 * Writes Σ r ⊗ F over own particles and shadows as six f64. Before the shadows' forces go to their owners, that is the
 * virial of all the interactions that the partition computed, for the price of one pass over its rows.
 */
export function sumVirial(isDouble: bool, local: usize, force: usize, owned: usize, rows: usize, sums: usize): void {
  if (isDouble) sumRows<f64>(local, force, owned, rows, sums);
  else sumRows<f32>(local, force, owned, rows, sums);
}
