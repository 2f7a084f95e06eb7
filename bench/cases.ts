import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from '@shadowbox/model';
import { writeMelt } from './melt.ts';

/** A built-in case is one LAMMPS script, which both programs are given. This makes all of it before the run, for about `atoms` atoms. */
type Case = (atoms: number, folder: string) => string | Promise<string>;

/** A square or cube of a lattice. */
function block(lattice: string, sitesPerCell: number, atoms: number, { dimension = 3, types = 1 } = {}): string {
  const cells = Math.max(1, Math.round((atoms / sitesPerCell) ** (1 / dimension)));
  return `dimension ${dimension}
lattice ${lattice}
region box block 0 ${cells} 0 ${cells} ${dimension === 3 ? `0 ${cells}` : '-0.25 0.25'}
create_box ${types} box`;
}

const lennardJones = (filled = 'box'): string => `create_atoms 1 ${filled}
mass 1 1.0
velocity all create 1.44 87287 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0 2.5
neighbor 0.3 bin`;

const liquid =
  (fixes: string): Case =>
  (atoms) =>
    `${block('fcc 0.8442', 4, atoms)}\n${lennardJones()}\n${fixes}`;

/** A region, in lattice cells of a cube with `side` of them, that is an eighth of it and lies off its middle. */
const mostlyEmpty =
  (regionOf: (side: number) => string): Case =>
  (atoms) =>
    `${block('fcc 0.8442', 4, 8 * atoms)}
region part ${regionOf(Math.round(Math.cbrt(2 * atoms)))}
${lennardJones('region part')}
fix 1 all nve`;

function potentialFile(name: string): string {
  const file = join(process.env.LAMMPS_POTENTIALS ?? '/usr/share/lammps/potentials', name);
  if (!existsSync(file))
    throw new Error(`There is no ${file}. Set LAMMPS_POTENTIALS to the folder of LAMMPS's potentials.`);
  return `"${file}"`;
}

export const cases = new Registry<Case>('case', {
  liquid: liquid('fix 1 all nve'),
  langevin: liquid('fix 1 all nve\nfix 2 all langevin 0.72 0.72 1.0 4711'),
  'nose-hoover': liquid('fix 1 all nvt temp 0.72 0.72 0.5'),
  pressure: liquid('fix 1 all npt temp 0.72 0.72 0.5 iso 0.5 0.5 5.0'),
  // Kob and Andersen's interactions, with one site in four of the small type.
  mixture: (atoms) => `${block('fcc 1.1', 4, atoms, { types: 2 })}
create_atoms 1 box basis 4 2
mass * 1.0
velocity all create 2.0 87287 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0 2.5
pair_coeff 1 2 1.5 0.8 2.0
pair_coeff 2 2 0.5 0.88 2.2
neighbor 0.3 bin
fix 1 all nve`,
  plane: (atoms) =>
    `${block('sq2 0.8', 2, atoms, { dimension: 2 })}\n${lennardJones()}\nfix 1 all nve\nfix 2 all enforce2d`,
  slab: mostlyEmpty((side) => `block ${side / 8} ${side / 4 - 0.25} INF INF INF INF`),
  droplet: mostlyEmpty((side) => `sphere ${0.35 * side} ${0.35 * side} ${0.35 * side} ${0.31 * side}`),
  copper: (atoms) => `units metal
${block('fcc 3.615', 4, atoms)}
create_atoms 1 box
pair_style eam
pair_coeff 1 1 ${potentialFile('Cu_u3.eam')}
velocity all create 1600 4711 loop geom
neighbor 1.0 bin
timestep 0.005
fix 1 all nve`,
  silicon: (atoms) => `units metal
${block('diamond 5.431', 8, atoms)}
create_atoms 1 box
mass 1 28.0855
pair_style sw
pair_coeff * * ${potentialFile('Si.sw')} Si
velocity all create 1000 4711 loop geom
neighbor 1.0 bin
timestep 0.001
fix 1 all nve`,
  async polymer(atoms, folder) {
    const file = `melt-${atoms}.data`;
    if (!existsSync(join(folder, file))) await writeMelt(join(folder, file), atoms);
    return `atom_style bond
special_bonds fene
read_data ${file}
bond_style fene
bond_coeff 1 30.0 1.5 1.0 1.0
pair_style lj/cut 1.122462
pair_modify shift yes
pair_coeff 1 1 1.0 1.0
neighbor 0.4 bin
timestep 0.012
fix 1 all nve
fix 2 all langevin 1.0 1.0 10.0 4711`;
  },
});

export async function caseScript(name: string, atoms: number, steps: number, folder: string): Promise<string> {
  return `${await cases.get(name)(atoms, folder)}\nneigh_modify delay 0 every 1 check yes\nrun ${steps}\n`;
}
