/** Names that LAMMPS has and this dialect does not, so that they are not taken for misspellings. A last `*` is any ending. */
export const LACKING = {
  commands: `angle_coeff angle_style angle_write balance bond_coeff bond_style bond_write change_box create_bonds
    delete_atoms delete_bonds dihedral_coeff dihedral_style dihedral_write dynamical_matrix fitpod geturl group2ndx hyper
    improper_coeff improper_style kim kim_* kspace_modify kspace_style mdi message min_modify min_style minimize molecule
    ndx2group neb neb/spin pair_write partition plugin prd python read_dump read_restart region2vmd replicate rerun reset_atom_ids
    reset_atoms reset_ids reset_mol_ids restart server tad temper temper/* third_order write_coeff write_restart`,
  atomStyles: `amoeba angle body bond bpm/sphere charge dielectric dipole dpd edpd electron ellipsoid full hybrid line mdpd
    molecular oxdna peri rheo smd sph sphere spin tdpd template tri wavepacket`,
  pairStyles: `adp agni airebo airebo/* amoeba atm beck body/* bop born born/* bpm/* brownian brownian/* buck buck/* colloid
    comb comb3 cosine/squared coul/* deepmd dpd dpd/* dsmc e3b eam eam/* edip edip/* eim extep gauss gauss/* gayberne gran/*
    granular gw gw/* harmonic/cut hbond/* hybrid hybrid/* ilp/* kim kolmogorov/* lcbop lennard/mdf lepton line/lj list
    lj/charmm* lj/class2* lj/cubic lj/cut/* lj/expand* lj/gromacs* lj/long/* lj/mdf lj/relres lj/sdk* lj/sf/* lj/smooth
    lj/spica* lj96/cut local/density lubricate* mace meam meam/* mie/cut mliap momb morse morse/* nb3b/* nm/* pace pace/*
    peri/* pod polymorphic python quip reax reax/c reaxff rebo resquared snap soft sph/* spin/* srp sw sw/* table tersoff
    tersoff/* tip4p/* tracker tri/lj ufm vashishta vashishta/* wf/cut yukawa yukawa/* zbl`,
  fixes: `accelerate/cos adapt adapt/* addforce addtorque append/atoms atc atom/swap ave/* aveforce balance bond/* box/relax
    brownian brownian/* charge/regulation cmap colvars controller deform deform/* deposit drag dt/reset efield ehex evaporate
    external flow/gauss freeze gcmc gjf gld gle gpu gravity grem halt heat hyper/* imd indent ipi langevin/* lb/* lineforce
    momentum momentum/* move msst neb nph nph/* nphug npt npt/* numdiff nve/* nvk nvt/* pimd pimd/* planeforce plumed poems
    pour press/* print property/atom python python/* qeq/* rattle reaxff/* recenter restrain rigid rigid/* setforce shake smd
    spring spring/* srd store/* temp/* tfmc thermal/conductivity ttm ttm/* tune/kspace vector viscosity viscous wall/* widom`,
  computes: `ackland/atom adf aggregate/atom angle angle/* angmom/chunk ave/* body/local bond bond/* born/matrix centro/atom
    centroid/* chunk/* cluster/atom cna/atom com com/chunk contact/atom coord/atom count/type dihedral dihedral/* dipole
    dipole/* displace/atom entropy/atom erotate/* event/displace fabric fragment/atom global/atom group/group gyration
    gyration/* heat/flux hexorder/atom improper improper/* inertia/chunk ke/* momentum msd msd/* omega/chunk orientorder/atom
    pair pair/* pe/* pressure/* property/* ptm/atom rdf reduce reduce/* rigid/local slice sna/* stress/* temp/* torque/chunk
    vacf vacf/* vcm/chunk viscosity/cos voronoi/atom xrd`,
  dumps:
    'atom/* cfg cfg/* custom/* dcd extxyz grid grid/* h5md image local local/* molfile movie netcdf netcdf/* vtk xtc xyz/* yaml',
};
