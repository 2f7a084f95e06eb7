export type { Layout, Timings } from './backend.ts';
export { describeMachine } from './cpu/node/machine.ts';
export type { Machine } from './cpu/plan.ts';
export type { Changes, SimulationOptions } from './options.ts';
export type { Run, RunOptions, RunProgress, RunSummary } from './run.ts';
export { Simulation } from './simulation.ts';
