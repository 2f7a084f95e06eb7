// How particles lie on the device. A position is three 64-bit fixed-point fractions of the cell, so it is equally
// accurate everywhere and wraps by overflow. An axis that is not periodic is laid in the middle of a vast periodic one.

const GROUP = 128u;

// The planes of `state`, each one vec4u for every particle. A sort moves them all; further planes follow these.
const HIGH = 0u;      // the fractions' high words; id
const LOW = 1u;       // their low words; groups
const VELOCITY = 2u;  // f32 velocity; type
const IMAGE = 3u;     // image; the particle's row in the host's columns

// Why `control.halted` is not zero. From then on no kernel changes anything.
const LIST_FULL = 1u;
const BAD_MOTION = 2u;
const BAD_FORCE = 4u;
const LOST = 8u;
const RUNAWAY_CELL = 16u;
const COLD_PISTON = 32u;

/** What may differ from step to step. */
struct Step {
  /** From a difference of windows to one of positions. */
  toLength: mat3x3f,
  toFraction: mat3x3f,
  vectors: mat3x3f,
  /** How fractions change when the cell moves and the particles do not. */
  warp: mat3x3f,
  origin: vec3f,
  numberLow: u32,
  windowShift: vec3u,
  numberHigh: u32,
  binReach: vec3i,
  /** Counts steps from the last read-back. 0 is the set-up before a run, which always builds lists. */
  serial: u32,
  /** How many images on each side, beyond the nearest, can be within the list radius. */
  images: vec3i,
  /** How much closer this step's change of the cell may bring a pair. */
  strain: f32,
  /** The values of the formulas that the host works out. */
  scalars: array<vec4f, 16>,
}

struct Shape {
  bins: vec3u,
  /** Rows in a plane. */
  stride: u32,
  /** The vast cell is 2^this cells long; 0 along a periodic axis. */
  openShift: vec3u,
  planes: u32,
  isFixed: vec3u,
  removesLost: u32,
  timestep: f32,
  skin: f32,
  radiusSquared: f32,
  /** No particle may move further than this in a step. */
  longestStride: f32,
  every: u32,
  delay: u32,
  checks: u32,
  typeCount: u32,
  /** Where the workgroups' partial sums start in `sums`. */
  firstPartial: u32,
}

/** The particles whose lists are in one binding. */
struct Chunk {
  first: u32,
  size: u32,
  slots: u32,
}

struct Control {
  halted: atomic<u32>,
  wantsRebuild: atomic<u32>,
  neededSlots: atomic<u32>,
  faults: atomic<u32>,
  /** Inverted, so that zero stands for none. */
  lowestFault: atomic<u32>,
  highestFault: atomic<u32>,
  count: u32,
  countBeforeSort: u32,
  /** The last step that was begun. */
  serial: u32,
  age: u32,
  builds: u32,
  dangerousBuilds: u32,
  skinUsed: f32,
  /** With `IS_STRETCHED` a barostat has deformed the host's cell by 1 + this, about the centre. */
  stretch: mat3x3f,
  inverseStretch: mat3x3f,
  centre: vec3f,
  /** These two then replace those of `Step`. */
  binReach: vec3i,
  images: vec3i,
  /** For shrink-wrapping: the outermost particles at the last rebuild, and the lengths that follow, or 0. */
  lowest: vec3f,
  highest: vec3f,
  lengths: vec3f,
}

@group(0) @binding(0) var<uniform> now: Step;
@group(0) @binding(1) var<uniform> shape: Shape;
@group(0) @binding(2) var<uniform> chunk: Chunk;
@group(0) @binding(3) var<storage, read_write> control: Control;
@group(0) @binding(4) var<storage, read_write> state: array<vec4u>;
/** All that a pair needs of a particle: 32 bits of each fraction (see `windowOf`), and the type. */
@group(0) @binding(5) var<storage, read_write> windows: array<vec4u>;
/** Two planes: forces, and how far each particle has moved since the lists were built. */
@group(0) @binding(6) var<storage, read_write> motion: array<vec4f>;
/** The mass and the half kick of each type, then the stages' own rows. */
@group(0) @binding(7) var<storage, read> tables: array<vec4f>;
/** Results of reductions and thermostats' states, then partial sums. */
@group(0) @binding(8) var<storage, read_write> sums: array<vec4f>;
/** Transposed, so that neighbouring threads read neighbouring words: row 0 holds the lengths, row k the k-th entries. */
@group(0) @binding(9) var<storage, read_write> list: array<u32>;
@group(0) @binding(10) var<storage, read_write> binCounts: array<atomic<u32>>;
@group(0) @binding(11) var<storage, read_write> sorting: array<u32>;
@group(0) @binding(12) var<storage, read_write> spare: array<vec4u>;
/** The sizes of a rebuild's dispatches as they are run, then as many at their full size. */
@group(0) @binding(13) var<storage, read_write> dispatches: array<vec4u>;
/** The topology; see `bonded/partners.wgsl`. */
@group(0) @binding(14) var<storage, read_write> links: array<u32>;

struct Thread {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
}

/** A dispatch too long for one dimension is folded into the others. */
fn groupOf(thread: Thread) -> u32 {
  return (thread.group.z * thread.groups.y + thread.group.y) * thread.groups.x + thread.group.x;
}

fn indexOf(thread: Thread) -> u32 {
  return groupOf(thread) * GROUP + thread.lane;
}

fn isHalted() -> bool {
  return atomicLoad(&control.halted) != 0u;
}

fn blame(id: u32) {
  atomicAdd(&control.faults, 1u);
  atomicMax(&control.lowestFault, ~id);
  atomicMax(&control.highestFault, id);
}

/** Whether every component is a number of at most this size. Compilers may assume that no float is NaN, so bits are compared. */
fn isAtMost(value: vec3f, limit: f32) -> bool {
  return all((bitcast<vec3u>(value) & vec3u(0x7fffffffu)) <= vec3u(bitcast<u32>(limit)));
}
