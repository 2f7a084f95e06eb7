// The Lennard-Jones potential as the textbooks give it, from a description of the force.

const MIXING = {
  arithmetic: { length: (a, b) => 0.5 * (a + b), depth: (a, b) => Math.sqrt(a.epsilon * b.epsilon) },
  geometric: { length: (a, b) => Math.sqrt(a * b), depth: (a, b) => Math.sqrt(a.epsilon * b.epsilon) },
  'sixth-power': {
    length: (a, b) => Math.cbrt(Math.sqrt(0.5 * (a ** 6 + b ** 6))),
    depth: (a, b) =>
      (2 * Math.sqrt(a.epsilon * b.epsilon) * a.sigma ** 3 * b.sigma ** 3) / (a.sigma ** 6 + b.sigma ** 6),
  },
};

function parametersOf(force, first, second) {
  const listed = force.pairs?.findLast(
    ({ types: [a, b] }) => (a === first && b === second) || (a === second && b === first),
  );
  if (first === second) return { ...force, ...listed };
  const [a, b] = [parametersOf(force, first, first), parametersOf(force, second, second)];
  const { length, depth } = MIXING[force.mixing ?? 'arithmetic'];
  return {
    epsilon: listed?.epsilon ?? depth(a, b),
    sigma: listed?.sigma ?? length(a.sigma, b.sigma),
    cutoff: (listed && (listed.cutoff ?? force.cutoff)) ?? length(a.cutoff, b.cutoff),
  };
}

/** Each takes the bare potential, and returns the truncated u and du/dr inside the cutoff. */
const TRUNCATIONS = {
  plain: (u, slope) => [u, slope],
  shifted: (u, slope, cutoff) => [(r) => u(r) - u(cutoff), slope],
  'force-shifted': (u, slope, cutoff) => [
    (r) => u(r) - u(cutoff) - (r - cutoff) * slope(cutoff),
    (r) => slope(r) - slope(cutoff),
  ],
  // The switching function of CHARMM and X-PLOR.
  switched(u, slope, cutoff, start) {
    const [outer, inner] = [cutoff * cutoff, start * start];
    const span = (outer - inner) ** 3;
    const fade = (r) => (r <= start ? 1 : ((outer - r * r) ** 2 * (outer + 2 * r * r - 3 * inner)) / span);
    const fadeSlope = (r) => (r <= start ? 0 : (12 * r * (outer - r * r) * (inner - r * r)) / span);
    return [(r) => u(r) * fade(r), (r) => slope(r) * fade(r) + u(r) * fadeSlope(r)];
  },
};

/** The interaction of two types, given by name. */
export function pairPotential(force, first, second) {
  const { epsilon, sigma, cutoff } = parametersOf(force, first, second);
  const sixth = (r) => {
    const square = (sigma * sigma) / (r * r);
    return square * square * square;
  };
  const bare = (r) => 4 * epsilon * sixth(r) * (sixth(r) - 1);
  const bareSlope = (r) => (-24 * epsilon * sixth(r) * (2 * sixth(r) - 1)) / r;
  const [energy, slope] = TRUNCATIONS[force.truncation ?? 'plain'](bare, bareSlope, cutoff, force.switchStart);
  // Repulsion plus attraction: the size of the energy before its terms cancel.
  const size = (r) => 4 * epsilon * sixth(r) * (sixth(r) + 1);
  return { cutoff: epsilon === 0 ? 0 : cutoff, energy, slope, size };
}

/** The integral from `start` to infinity, by Simpson's rule in 1/r. The integrand must fall faster than 1/r³. */
export function integrateOutwards(integrand, start) {
  const intervals = 4000;
  const width = 1 / start / intervals;
  let sum = 0;
  for (let node = 1; node <= intervals; node++) {
    const r = 1 / (node * width);
    sum += (node === intervals ? 1 : node % 2 ? 4 : 2) * integrand(r) * r * r;
  }
  return (sum * width) / 3;
}
