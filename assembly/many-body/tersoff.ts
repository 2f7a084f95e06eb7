import { exponentials } from '../common/exponential';
import { Walk } from '../pair/walk';
import { Neighbor, addPairTerm, addTripletTerm, walkTriplets } from './triplets';


@unmanaged
class Row {
  cutoff: f64;
  R: f64;
  D: f64;
  m: f64;
  A: f64;
  lambda1: f64;
  B: f64;
  lambda2: f64;
  gamma: f64;
  /** c²/d² and d² */
  ratio: f64;
  width: f64;
  cosine: f64;
  lambda3: f64;
  beta: f64;
  n: f64;


  @inline fading(distance: f64): f64 {
    return distance <= this.R - this.D ? 1 : 0.5 - 0.5 * Math.sin(((Math.PI / 2) * (distance - this.R)) / this.D);
  }


  @inline fadingSlope(distance: f64): f64 {
    if (distance <= this.R - this.D) return 0;
    return (-(Math.PI / 4) / this.D) * Math.cos(((Math.PI / 2) * (distance - this.R)) / this.D);
  }

  /** g(θ), in a form that subtracts no large numbers. */
  @inline angular(bend: f64): f64 {
    return this.gamma * (1 + (this.ratio * bend * bend) / (this.width + bend * bend));
  }
}

/** A larger exponent would only overflow. */
const LARGEST_EXPONENT = 69.0776;


@unmanaged
class Tersoff {

  @inline
  addCentre<T>(walk: Walk, start: Neighbor, end: Neighbor): void {
    for (let j = start; j != end; j = j.next) {
      const pair = changetype<Row>(j.rows + j.element);
      if (j.distance >= pair.cutoff) continue;
      // Each third atom's `value` becomes its exponential, 0 if it is out of range, and `slope` that of its log by r.
      let zeta: f64 = 0;
      for (let k = start; k != end; k = k.next) {
        const row = changetype<Row>(j.rows + k.element);
        k.value = 0;
        if (k == j || k.distance >= row.cutoff) continue;
        const lead = row.lambda3 * (j.distance - k.distance);
        const square = row.m == 3 ? lead * lead : 1;
        k.value = row.lambda3 == 0 ? 1 : Math.exp(min(lead * square, LARGEST_EXPONENT));
        k.slope = row.m * row.lambda3 * square;
        zeta += row.fading(k.distance) * row.angular(j.cosineWith(k) - row.cosine) * k.value;
      }
      const crowding = zeta > 0 ? min(Math.pow(pair.beta * zeta, pair.n), 1e300) : 0;
      const order = crowding > 1e30 ? 1 / sqrt(pair.beta * zeta) : Math.pow(1 + crowding, -0.5 / pair.n);
      const decays = exponentials<T>(f64x2(-pair.lambda1 * j.distance, -pair.lambda2 * j.distance));
      const repulsion = 0.5 * pair.A * f64x2.extract_lane(decays, 0);
      const attraction = 0.5 * pair.B * f64x2.extract_lane(decays, 1) * order;
      const fading = pair.fading(j.distance);
      const slope = fading * (pair.lambda2 * attraction - pair.lambda1 * repulsion);
      addPairTerm<T>(
        walk,
        j,
        fading * (repulsion - attraction),
        slope + pair.fadingSlope(j.distance) * (repulsion - attraction),
      );
      if (crowding == 0) continue;
      const byZeta = (fading * attraction * (crowding / (1 + crowding))) / (2 * zeta);
      for (let k = start; k != end; k = k.next) {
        if (k.value == 0) continue;
        const row = changetype<Row>(j.rows + k.element);
        const cosine = j.cosineWith(k);
        const bend = cosine - row.cosine;
        const spread = row.width + bend * bend;
        const angular = byZeta * k.value * row.angular(bend);
        const nearness = row.fading(k.distance);
        const byJ = angular * nearness * k.slope;
        const byCosine =
          (byZeta * k.value * nearness * row.gamma * row.ratio * 2 * bend * row.width) / (spread * spread);
        addTripletTerm<T>(walk, j, k, cosine, 0, byJ, angular * row.fadingSlope(k.distance) - byJ, byCosine);
      }
    }
  }
}

export function tersoff(
  isDouble: bool,
  walk: Walk,
  first: usize,
  last: usize,
  table: usize,
  elements: usize,
  elementCount: usize,
  range: f64,
): void {
  if (isDouble) walkTriplets<f64, Tersoff>(walk, first, last, table, elements, elementCount, range);
  else walkTriplets<f32, Tersoff>(walk, first, last, table, elements, elementCount, range);
}
