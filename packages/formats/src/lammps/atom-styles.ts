import type { Column, TopologyKind } from '@shadowbox/model';

/** What the atoms of each style have beyond an id, a type, a position and a velocity. */
export const ATOM_STYLES = {
  atomic: { hasMolecule: false, hasCharge: false, links: [] },
  charge: { hasMolecule: false, hasCharge: true, links: [] },
  bond: { hasMolecule: true, hasCharge: false, links: ['bonds'] },
  angle: { hasMolecule: true, hasCharge: false, links: ['bonds', 'angles'] },
  molecular: { hasMolecule: true, hasCharge: false, links: ['bonds', 'angles', 'torsions', 'impropers'] },
  full: { hasMolecule: true, hasCharge: true, links: ['bonds', 'angles', 'torsions', 'impropers'] },
} satisfies Record<string, { hasMolecule: boolean; hasCharge: boolean; links: TopologyKind[] }>;

export type AtomStyle = keyof typeof ATOM_STYLES;

/** LAMMPS's word for one interaction of each kind. */
export const LINK_NOUNS: Record<TopologyKind, string> = {
  bonds: 'bond',
  angles: 'angle',
  torsions: 'dihedral',
  impropers: 'improper',
};

/** The same, as it starts the title of a section. */
export const linkTitle = (kind: TopologyKind): string => LINK_NOUNS[kind].replace(/^./, (first) => first.toUpperCase());

export function columnsOfStyle(style: AtomStyle): Column[] {
  const { hasMolecule, hasCharge } = ATOM_STYLES[style];
  return [
    ...(hasMolecule ? [{ name: 'molecule', type: 'i32' } as const] : []),
    ...(hasCharge ? [{ name: 'charge', type: 'f64' } as const] : []),
  ];
}

export function styleAllows(style: AtomStyle, kind: TopologyKind): boolean {
  return (ATOM_STYLES[style].links as TopologyKind[]).includes(kind);
}

/** The words of a line under `Atoms`, without the image flags. */
export function atomLineOf(style: AtomStyle): string {
  const { hasMolecule, hasCharge } = ATOM_STYLES[style];
  return `id ${hasMolecule ? 'molecule ' : ''}type ${hasCharge ? 'charge ' : ''}x y z`;
}
