import type { Progress } from '../../backend.ts';
import type { Transport } from '../transport.ts';

type Seconds = Omit<Progress['timings'], 'device'>;

/** Books a worker's time to activities. Time spent waiting for other workers is booked as waiting, wherever it falls. */
export class Stopwatch {
  seconds!: Seconds;
  readonly #transport: Transport;
  #lapStart = 0;
  #waitedAtLapStart = 0;

  constructor(transport: Transport) {
    this.#transport = transport;
    this.reset();
  }

  reset(): void {
    this.seconds = { forces: 0, lists: 0, shadows: 0, integration: 0, waiting: 0 };
    this.#lapStart = performance.now();
    this.#waitedAtLapStart = this.#transport.waitedMilliseconds;
  }

  /** Books the time since the last lap. */
  lap(activity: keyof Seconds): void {
    const now = performance.now();
    const waited = this.#transport.waitedMilliseconds - this.#waitedAtLapStart;
    this.seconds[activity] += (now - this.#lapStart - waited) / 1000;
    this.seconds.waiting += waited / 1000;
    this.#lapStart = now;
    this.#waitedAtLapStart += waited;
  }
}
