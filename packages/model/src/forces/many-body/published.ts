// Published parameters, in eV and Å. docs/forces.md has their sources.

// prettier-ignore
export const FINNIS_SINCLAIR = {
  Mo: { d: 4.114825, A: 1.887117, c: 3.25, c0: 43.4475218, c1: -31.9332978, c2: 6.0804249, B: 1223, alpha: 3.9, b0: 2.7255 },
  Ta: { d: 4.07698, A: 2.591061, c: 4.2, c0: 1.2157373, c1: 0.027147, c2: -0.121735, B: 91, alpha: 1.05, b0: 2.8629 },
  W: { d: 4.400224, A: 1.896373, c: 3.25, c0: 47.1346499, c1: -33.7665655, c2: 6.2541999, B: 90.3, alpha: 1.2, b0: 2.7411 },
};

const TETRAHEDRAL = { a: 1.8, gamma: 1.2, cosTheta0: -1 / 3, A: 7.049556277, B: 0.6022245584, p: 4, q: 0 };

/** The element is the name up to a hyphen. */
export const STILLINGER_WEBER = {
  Si: { ...TETRAHEDRAL, epsilon: 2.1683, sigma: 2.0951, lambda: 21 },
  'Si-2.1675': { ...TETRAHEDRAL, epsilon: 2.1675, sigma: 2.0951, lambda: 21 },
  'Si-Balamane': { ...TETRAHEDRAL, epsilon: 2.315, sigma: 2.0951, lambda: 21 },
  Ge: { ...TETRAHEDRAL, epsilon: 1.93, sigma: 2.181, lambda: 31 },
};

// prettier-ignore
export const TERSOFF = {
  Si: {
    m: 3, gamma: 1, lambda3: 1.3258, c: 4.8381, d: 2.0417, cosTheta0: 0, n: 22.956,
    beta: 0.33675, lambda2: 1.3258, B: 95.373, R: 3, D: 0.2, lambda1: 3.2394, A: 3264.7,
  },
};
