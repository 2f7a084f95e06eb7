import { Registry } from '@shadowbox/model';

/** A built-in case is one LAMMPS script, which both programs are given. */
interface Case {
  lattice: string;
  dimension: number;
  sitesPerCell: number;
  types: number;
  /** Commands after the box is made and before the run. */
  body: string;
}

const ONE_TYPE = `create_atoms 1 box
mass 1 1.0
velocity all create 1.44 87287 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0 2.5`;

const liquid = (fixes: string): Case => ({
  lattice: 'fcc 0.8442',
  dimension: 3,
  sitesPerCell: 4,
  types: 1,
  body: `${ONE_TYPE}\n${fixes}`,
});

export const cases = new Registry<Case>('case', {
  liquid: liquid('fix 1 all nve'),
  langevin: liquid('fix 1 all nve\nfix 2 all langevin 0.72 0.72 1.0 4711'),
  'nose-hoover': liquid('fix 1 all nvt temp 0.72 0.72 0.5'),
  // Kob and Andersen's interactions, with one site in four of the small type.
  mixture: {
    lattice: 'fcc 1.1',
    dimension: 3,
    sitesPerCell: 4,
    types: 2,
    body: `create_atoms 1 box basis 4 2
mass * 1.0
velocity all create 2.0 87287 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0 2.5
pair_coeff 1 2 1.5 0.8 2.0
pair_coeff 2 2 0.5 0.88 2.2
fix 1 all nve`,
  },
  plane: {
    lattice: 'sq2 0.8',
    dimension: 2,
    sitesPerCell: 2,
    types: 1,
    body: `${ONE_TYPE}\nfix 1 all nve\nfix 2 all enforce2d`,
  },
});

/** The script for a square or cube of about `atoms` atoms. */
export function caseScript(name: string, atoms: number, steps: number): string {
  const { lattice, dimension, sitesPerCell, types, body } = cases.get(name);
  const cells = Math.max(1, Math.round((atoms / sitesPerCell) ** (1 / dimension)));
  return `units lj
dimension ${dimension}
lattice ${lattice}
region box block 0 ${cells} 0 ${cells} ${dimension === 3 ? `0 ${cells}` : '-0.25 0.25'}
create_box ${types} box
${body}
neighbor 0.3 bin
neigh_modify delay 0 every 1 check yes
run ${steps}
`;
}
