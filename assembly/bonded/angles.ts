import { addForce, apart } from '../common/tally';
import { Walk } from '../pair/walk';
import { angularTerms, tallyItem, termsOf } from './terms';

/** With arms a and b from the vertex and n = a × b: dθ/da = a × n / (a² |n|), and dθ/db = -b × n / (b² |n|). */
function addAngles<T>(walk: Walk, item: usize, count: usize, table: usize): void {
  const local = walk.local;
  for (const end = item + 16 * count; item < end; item += 16) {
    const terms = termsOf(table, item);
    const first = load<u32>(item, 4),
      vertex = load<u32>(item, 8),
      last = load<u32>(item, 12);
    const ax = apart<T>(local + first, local + vertex, 0),
      bx = apart<T>(local + last, local + vertex, 0);
    const ay = apart<T>(local + first, local + vertex, 1),
      by = apart<T>(local + last, local + vertex, 1);
    const az = apart<T>(local + first, local + vertex, 2),
      bz = apart<T>(local + last, local + vertex, 2);
    const nx = ay * bz - az * by,
      ny = az * bx - ax * bz,
      nz = ax * by - ay * bx;
    const aa = ax * ax + ay * ay + az * az,
      bb = bx * bx + by * by + bz * bz;
    const area = sqrt(nx * nx + ny * ny + nz * nz);
    const inverse = 1 / sqrt(aa * bb);
    const both = angularTerms(terms, (ax * bx + ay * by + az * bz) * inverse, area * inverse);
    let energy = f64x2.extract_lane(both, 0);
    // A straight angle has no plane to bend in.
    const torque = area > 0 ? f64x2.extract_lane(both, 1) / area : 0;
    let spring: f64 = 0;
    if (terms.stiffness != 0) {
      const distance = sqrt((ax - bx) * (ax - bx) + (ay - by) * (ay - by) + (az - bz) * (az - bz));
      energy += 0.5 * terms.stiffness * (distance - terms.length) * (distance - terms.length);
      spring = (terms.stiffness * (terms.length - distance)) / distance;
    }
    const onFirst = -torque / aa,
      onLast = torque / bb;
    const fx = onFirst * (ay * nz - az * ny) + spring * (ax - bx),
      gx = onLast * (by * nz - bz * ny) - spring * (ax - bx);
    const fy = onFirst * (az * nx - ax * nz) + spring * (ay - by),
      gy = onLast * (bz * nx - bx * nz) - spring * (ay - by);
    const fz = onFirst * (ax * ny - ay * nx) + spring * (az - bz),
      gz = onLast * (bx * ny - by * nx) - spring * (az - bz);
    addForce<T>(walk.force + first, fx, fy, fz);
    addForce<T>(walk.force + last, gx, gy, gz);
    addForce<T>(walk.force + vertex, -fx - gx, -fy - gy, -fz - gz);
    if (!walk.sinks) continue;
    tallyItem<T>(walk, item, 3, energy, ax, ay, az, fx, fy, fz);
    tallyItem<T>(walk, item, 3, 0, bx, by, bz, gx, gy, gz);
  }
}

export function angleForces(isDouble: bool, walk: Walk, items: usize, count: usize, table: usize): void {
  if (isDouble) addAngles<f64>(walk, items, count, table);
  else addAngles<f32>(walk, items, count, table);
}
