export { readEmbeddedAtom } from './embedded-atom.ts';
export { readPairTable } from './pair-table.ts';
export { readStillingerWeber, readTersoff } from './triplets.ts';
