const MODULUS = 2 ** 31 - 1;

/** The minimal standard generator, s ← 16807 s mod (2³¹ - 1). It is here to reproduce other programs' starting states. */
export class ParkMiller {
  #state: number;
  #spare: number | undefined;

  constructor(seed: number) {
    this.#state = seed % MODULUS || 1;
  }

  /** A stream that depends only on the seed and the bits of a position: Jenkins's one-at-a-time hash of their bytes. */
  static at(seed: number, x: number, y: number, z: number): ParkMiller {
    hashed.setInt32(0, seed, true);
    hashed.setFloat64(4, x, true);
    hashed.setFloat64(12, y, true);
    hashed.setFloat64(20, z, true);
    let hash = 0;
    for (let index = 0; index < hashed.byteLength; index++) {
      hash = Math.imul(hash + hashed.getInt8(index), 1 + 2 ** 10);
      hash ^= hash >>> 6;
    }
    hash = Math.imul(hash, 1 + 2 ** 3);
    hash = Math.imul(hash ^ (hash >>> 11), 1 + 2 ** 15);
    const generator = new ParkMiller(hash & (2 ** 27 - 1));
    for (let discarded = 0; discarded < 5; discarded++) generator.uniform();
    return generator;
  }

  /** In (0, 1). */
  uniform(): number {
    // The product is below 2⁴⁶, so all of this is exact; it avoids the slow remainder of two doubles.
    const product = 16807 * this.#state;
    this.#state = product - Math.floor(product / MODULUS) * MODULUS;
    return this.#state * (1 / MODULUS);
  }

  /** Marsaglia's polar method, which makes two deviates at a time. */
  gaussian(): number {
    const spare = this.#spare;
    this.#spare = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const p = 2 * this.uniform() - 1;
      const q = 2 * this.uniform() - 1;
      const radiusSquared = p * p + q * q;
      if (radiusSquared >= 1 || radiusSquared === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(radiusSquared)) / radiusSquared);
      this.#spare = p * factor;
      return q * factor;
    }
  }
}

const hashed = new DataView(new ArrayBuffer(28));
