/** Interactions of one type. */
export interface Links {
  type: string;
  /** The particles of the first, then those of the second. An angle's vertex is in the middle. */
  ids: ArrayLike<number>;
}

/** Which particles are joined. Forces give each type its energy; bonds also decide which pairs `bondedWeights` apply to. */
export interface Topology {
  bonds?: readonly Links[];
  angles?: readonly Links[];
  torsions?: readonly Links[];
  impropers?: readonly Links[];
}

export type TopologyKind = keyof Topology;
export type TopologyTypes = Record<TopologyKind, readonly string[]>;

/** Particles in one interaction. */
export const MEMBERS: Record<TopologyKind, number> = { bonds: 2, angles: 3, torsions: 4, impropers: 4 };
export const TOPOLOGY_KINDS = Object.keys(MEMBERS) as TopologyKind[];

export function perTopologyKind<Value>(valueOf: (kind: TopologyKind) => Value): Record<TopologyKind, Value> {
  return Object.fromEntries(TOPOLOGY_KINDS.map((kind) => [kind, valueOf(kind)])) as Record<TopologyKind, Value>;
}
