import type { Tensor, Vector } from '@shadowbox/model';
import type { Domain } from './domain.ts';

export interface Motion {
  /** Σ m v ⊗ v */
  tensor: Tensor;
  /** Twice the kinetic energy, as an energy. */
  twiceKinetic: number;
  momentum: Vector;
  mass: number;
  count: number;
}

/** Sums over a group, on all workers together. */
export function sumMotion(domain: Domain, mask: number): Motion {
  const sums = domain.scratch.get('sums').reserve(88);
  const [xx, yy, zz, xy, xz, yz, px, py, pz, mass, count] = domain.sum(11, (partition) => {
    domain.kernels.sumMotion(
      partition.at('velocity'),
      partition.at('type'),
      partition.at('groups'),
      mask,
      partition.owned,
      domain.masses,
      sums,
    );
    return domain.heap.view('f64', sums, 11);
  });
  const twiceKinetic = (xx + yy + zz) * domain.units.kineticToEnergy;
  return { tensor: [xx, yy, zz, xy, xz, yz], twiceKinetic, momentum: [px, py, pz], mass, count };
}

/** v = factor v + shift, for a group. */
export function scaleVelocities(domain: Domain, mask: number, factor: number, shift: Vector = [0, 0, 0]): void {
  const address = domain.scratch.get('shift').write('f64', shift);
  for (const partition of domain.partitions) {
    domain.kernels.scaleVelocities(
      partition.at('velocity'),
      partition.at('groups'),
      mask,
      partition.owned,
      factor,
      address,
    );
  }
}
