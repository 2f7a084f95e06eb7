import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

export interface Point {
  series: string;
  x: number;
  y: number;
}

/** Lines over a logarithmic x axis, each named at its end, and optionally the ideal as a dashed one. */
export function linePlot(points: Point[], labels: { x: string; y: string }, ideal: Point[] = []): string {
  const { document } = parseHTML('<html></html>');
  const series = [...new Set(points.map((point) => point.series))];
  const legend = series.map((name, place) =>
    Plot.text([name], { frameAnchor: 'top-right', dx: 12, dy: 16 * place, textAnchor: 'start', fill: () => name }),
  );
  const svg = Plot.plot({
    document,
    width: 760,
    marginTop: 36,
    marginLeft: 56,
    marginBottom: 44,
    marginRight: 240,
    style: { background: 'white', fontSize: '12px' },
    x: {
      type: 'log',
      label: labels.x,
      ticks: [...new Set(points.map(({ x }) => x))],
      tickFormat: (x: number) => x.toLocaleString('en-US'),
      inset: 16,
    },
    y: { label: labels.y, zero: true, grid: true, nice: true },
    color: { domain: series },
    marks: [
      Plot.line(ideal, { x: 'x', y: 'y', stroke: 'gray', strokeDasharray: '4 4' }),
      Plot.line(points, { x: 'x', y: 'y', z: 'series', stroke: 'series', sort: 'x' }),
      Plot.dot(points, { x: 'x', y: 'y', fill: 'series' }),
      ...legend,
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return svg.outerHTML;
}
