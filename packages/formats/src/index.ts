export * from './lammps/index.ts';
export { linesOf, readLines, readText } from './text/read.ts';
export { TextFile, writeWhole } from './text/write.ts';
