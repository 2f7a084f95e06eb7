import { expect, test } from 'vitest';
import { progressLine } from './progress.ts';

test('the rate and the time left count from the start of the run', () => {
  expect(progressLine({ start: 1000, end: 5000, step: 2000, seconds: 40 }, 100)).toBe(
    '[#######.......................] 25%  step 2000 of 5000  25 steps/s  2 min 0 s left',
  );
});

test.each([
  [3, '3 s'],
  [3725, '1 h 2 min'],
  [200_000, '2 d 7 h'],
])('%i seconds are %s', (seconds, text) => {
  expect(progressLine({ start: 0, end: 2, step: 1, seconds }, 100)).toContain(`  ${text} left`);
});

test('the line never fills the terminal, which would wrap it', () => {
  for (let columns = 1; columns < 120; columns++)
    expect(progressLine({ start: 0, end: 1e9, step: 5e8, seconds: 1e4 }, columns).length).toBeLessThan(columns);
});
