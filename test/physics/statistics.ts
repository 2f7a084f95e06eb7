export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

export function spread(values) {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The mean of a correlated series, and its standard error from the means of blocks far longer than the correlation. */
export function blocked(values, blocks = 25) {
  const length = Math.floor(values.length / blocks);
  const means = Array.from({ length: blocks }, (_, block) => mean(values.slice(block * length, (block + 1) * length)));
  return { mean: mean(means), error: spread(means) / Math.sqrt(blocks) };
}

/** The slope of the least-squares line. */
export function slope(xs, ys) {
  const [x0, y0] = [mean(xs), mean(ys)];
  return sum(xs.map((x, index) => (x - x0) * (ys[index] - y0))) / sum(xs.map((x) => (x - x0) ** 2));
}

export const shown = ({ mean, error }, digits = 4) => `${mean.toFixed(digits)} ± ${error.toFixed(digits)}`;
