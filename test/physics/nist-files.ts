// NIST's Lennard-Jones configurations, as systems.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { box } from '@shadowbox/model';
import { particlesAt } from '../engine/systems.ts';
import { sharedData } from '../support/peers.ts';

function readRows(name) {
  const lines = readFileSync(join(sharedData, 'nist/lj', name), 'utf8')
    .trim()
    .split('\n');
  const [first, second, ...rest] = lines.map((line) => line.trim().split(/\s+/).map(Number));
  return { first, second, points: rest.map((row) => row.slice(1)) };
}

export function cubic(configuration) {
  const { first: lengths, points } = readRows(`lj_sample_config_periodic${configuration}.txt`);
  return particlesAt(points, {}, { cell: box({ lengths, origin: lengths.map((length) => -length / 2) }) });
}

export function tilted() {
  const { second, points } = readRows('lj_triclinic_sample_config_periodic3.xyz');
  return particlesAt(points, {}, { cell: box({ lengths: second.slice(1, 4), tilt: second.slice(4) }) });
}
