// A small charged polymer system, as a data file.

/** Six crooked chains of six beads of three types, some of which cross the faces of the box. */
export function chainData(style = 'full', height = 0.2) {
  const [atoms, links] = [[], { Bonds: [], Angles: [], Dihedrals: [], Impropers: [] }];
  const members = { Bonds: 2, Angles: 3, Dihedrals: 4, Impropers: 4 };
  const kinds = { atomic: 0, charge: 0, bond: 1, angle: 2 }[style] ?? 4;
  for (let id = 1; id <= 36; id++) {
    const [chain, bead] = [Math.floor((id - 1) / 6), (id - 1) % 6];
    const position = [
      2 + 0.83 * bead + 0.05 * Math.sin(7 * id),
      0.3 + 1.9 * (chain % 3) + 0.33 * Math.cos(2.1 * bead + chain),
      height + 2.6 * Math.floor(chain / 3) + 0.33 * Math.sin(2.1 * bead + chain),
    ];
    const molecule = kinds > 0 ? [chain + 1] : [];
    const charge = ['charge', 'full'].includes(style) ? [id % 2 ? 0.4 : -0.4] : [];
    atoms.push([id, ...molecule, 1 + (id % 3), ...charge, ...position].join(' '));
    for (const [title, list] of Object.entries(links).slice(0, kinds)) {
      const ids = Array.from({ length: members[title] }, (_, offset) => id + offset);
      if (bead + ids.length <= 6) list.push([list.length + 1, 1 + (bead % 2), ...ids].join(' '));
    }
  }
  const present = Object.entries(links).slice(0, kinds);
  return [
    'chains\n\n36 atoms\n3 atom types',
    ...present.map(
      ([title, { length }]) => `${length} ${title.toLowerCase()}\n2 ${title.toLowerCase().slice(0, -1)} types`,
    ),
    '0 5.8 xlo xhi\n0 5.7 ylo yhi\n0 5.4 zlo zhi\n\nMasses\n\n1 1\n2 1.5\n3 2',
    `\nAtoms # ${style}\n\n${atoms.join('\n')}`,
    ...present.map(([title, list]) => `\n${title}\n\n${list.join('\n')}`),
    '',
  ].join('\n');
}

export const CHAINS = 'atom_style full\nread_data chains\nneigh_modify delay 0\nvelocity all create 0.5 77\n';
export const CHAIN_FILES = { chains: chainData() };

/** Commands that are separated by `;`, as a script. */
export const lines = (commands: string) => `${commands.replaceAll('; ', '\n')}\n`;
