import { addForce, apart } from '../common/tally';
import { Walk } from '../pair/walk';
import { angularTerms, tallyItem, termsOf } from './terms';

/**
 * With the bonds a, b and c in a row, m = a × b and n = b × c: φ has the cosine m·n and the sine |b| a·n, both over |m| |n|.
 * The ends feel U' |b| m / m² and -U' |b| n / n², and the middle two whatever leaves no force and no torque.
 */
function addTorsions<T>(walk: Walk, item: usize, count: usize, table: usize): void {
  const local = walk.local;
  for (const end = item + 20 * count; item < end; item += 20) {
    const i = load<u32>(item, 4),
      j = load<u32>(item, 8),
      k = load<u32>(item, 12),
      l = load<u32>(item, 16);
    const ax = apart<T>(local + j, local + i, 0),
      ay = apart<T>(local + j, local + i, 1),
      az = apart<T>(local + j, local + i, 2);
    const bx = apart<T>(local + k, local + j, 0),
      by = apart<T>(local + k, local + j, 1),
      bz = apart<T>(local + k, local + j, 2);
    const cx = apart<T>(local + l, local + k, 0),
      cy = apart<T>(local + l, local + k, 1),
      cz = apart<T>(local + l, local + k, 2);
    const mx = ay * bz - az * by,
      my = az * bx - ax * bz,
      mz = ax * by - ay * bx;
    const nx = by * cz - bz * cy,
      ny = bz * cx - bx * cz,
      nz = bx * cy - by * cx;
    const mm = mx * mx + my * my + mz * mz,
      nn = nx * nx + ny * ny + nz * nz,
      bb = bx * bx + by * by + bz * bz;
    // Three particles in a line leave the angle undefined; it counts as 0, and gives no force.
    const isDefined = mm * nn > 0;
    const inverse = isDefined ? 1 / sqrt(mm * nn) : 0;
    const cosine = isDefined ? (mx * nx + my * ny + mz * nz) * inverse : 1;
    const both = angularTerms(termsOf(table, item), cosine, sqrt(bb) * (ax * nx + ay * ny + az * nz) * inverse);
    const torque = f64x2.extract_lane(both, 1) * sqrt(bb);
    const onFirst = isDefined ? torque / mm : 0,
      onLast = isDefined ? -torque / nn : 0;
    const fx = onFirst * mx,
      fy = onFirst * my,
      fz = onFirst * mz;
    const gx = onLast * nx,
      gy = onLast * ny,
      gz = onLast * nz;
    const before = (ax * bx + ay * by + az * bz) / bb,
      after = (cx * bx + cy * by + cz * bz) / bb;
    const sx = before * fx - after * gx,
      sy = before * fy - after * gy,
      sz = before * fz - after * gz;
    addForce<T>(walk.force + i, fx, fy, fz);
    addForce<T>(walk.force + j, -fx - sx, -fy - sy, -fz - sz);
    addForce<T>(walk.force + k, sx - gx, sy - gy, sz - gz);
    addForce<T>(walk.force + l, gx, gy, gz);
    if (!walk.sinks) continue;
    tallyItem<T>(walk, item, 4, f64x2.extract_lane(both, 0), -ax, -ay, -az, fx, fy, fz);
    tallyItem<T>(walk, item, 4, 0, bx, by, bz, sx, sy, sz);
    tallyItem<T>(walk, item, 4, 0, cx, cy, cz, gx, gy, gz);
  }
}

export function torsionForces(isDouble: bool, walk: Walk, items: usize, count: usize, table: usize): void {
  if (isDouble) addTorsions<f64>(walk, items, count, table);
  else addTorsions<f32>(walk, items, count, table);
}
