import { readFileSync } from 'node:fs';

/** The bundle lies in dist/, one folder below the package's manifest. */
export function packageVersion(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
