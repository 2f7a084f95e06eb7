import affine from '../../../wgsl/common/affine.wgsl?raw';
import layout from '../../../wgsl/common/layout.wgsl?raw';
import vector from '../../../wgsl/common/vector.wgsl?raw';
import operators from '../../../wgsl/formula/operators.wgsl?raw';
import langevin from '../../../wgsl/integrate/langevin.wgsl?raw';
import velocities from '../../../wgsl/integrate/velocities.wgsl?raw';
import verlet from '../../../wgsl/integrate/verlet.wgsl?raw';
import bins from '../../../wgsl/neighbors/bins.wgsl?raw';
import list from '../../../wgsl/neighbors/list.wgsl?raw';
import loopMixed from '../../../wgsl/pair/loop-mixed.wgsl?raw';
import lennardJones from '../../../wgsl/pair/potentials/lennard-jones.wgsl?raw';
import truncation from '../../../wgsl/pair/truncation.wgsl?raw';
import locate from '../../../wgsl/particles/locate.wgsl?raw';
import refresh from '../../../wgsl/particles/refresh.wgsl?raw';
import rows from '../../../wgsl/particles/rows.wgsl?raw';
import sort from '../../../wgsl/particles/sort.wgsl?raw';
import normal from '../../../wgsl/random/normal.wgsl?raw';
import threefry from '../../../wgsl/random/threefry.wgsl?raw';

/** What any kernel may call. The compiler leaves out the rest. */
export const LIBRARY = [
  affine,
  layout,
  vector,
  operators,
  langevin,
  velocities,
  verlet,
  bins,
  list,
  locate,
  refresh,
  rows,
  sort,
  normal,
  threefry,
].join('\n');

export const PAIR_LOOP = [loopMixed, truncation].join('\n');

/** Evaluators by the kind of pair force. */
export const POTENTIALS: Partial<Record<string, string>> = { 'lennard-jones': lennardJones };

/** Threads in a workgroup, and bins in a block of the prefix sum, as `wgsl/` has them. */
export const GROUP = 128;
export const BINS_PER_BLOCK = 8 * GROUP;
