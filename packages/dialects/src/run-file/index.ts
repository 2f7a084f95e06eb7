import type { Dialect } from '../dialect.ts';

/** The native input, in YAML or JSON. Its parser and schemas are loaded only to run one. */
export const runFileDialect: Dialect = {
  recognize(file, text) {
    if (/\.(ya?ml|json)$/i.test(file)) return 1;
    if (/^["']?(system|stages)["']?[ \t]*:/m.test(text)) return 1;
    const first = /^[ \t]*([^\s#].*)/m.exec(text)?.[1] ?? '';
    return /^(\{|---|%YAML|[\w$]+:(\s|$))/.test(first) ? 0.9 : 0;
  },
  run: async (job) => (await import('./run.ts')).runRunFile(job),
};
