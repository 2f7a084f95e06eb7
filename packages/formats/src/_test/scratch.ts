import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Makes a folder for the present test. The result gives the path of a file in it, and writes `content` there. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'shadowbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string, content?: string | Uint8Array) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
