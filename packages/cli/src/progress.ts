import type { RunProgress } from '@shadowbox/engine';

const WIDEST_BAR = 30;

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [days, hours, minutes] = [whole / 86_400, (whole / 3600) % 24, (whole / 60) % 60].map(Math.floor);
  if (days > 0) return `${days} d ${hours} h`;
  if (hours > 0) return `${hours} h ${minutes} min`;
  return minutes > 0 ? `${minutes} min ${whole % 60} s` : `${whole} s`;
}

/** One line, shorter than `columns` so that the terminal never wraps it. */
export function progressLine({ start, end, step, seconds }: RunProgress, columns: number): string {
  const fraction = (step - start) / (end - start);
  const rate = (step - start) / seconds;
  const shownRate = rate.toLocaleString('en-US', { maximumSignificantDigits: 3 });
  const words = `${Math.floor(100 * fraction)}%  step ${step} of ${end}  ${shownRate} steps/s  ${duration((end - step) / rate)} left`;
  const width = Math.min(WIDEST_BAR, columns - words.length - 4);
  if (width < 5) return words.slice(0, columns - 1);
  return `[${'#'.repeat(Math.floor(width * fraction)).padEnd(width, '.')}] ${words}`;
}
