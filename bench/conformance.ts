import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from './report.ts';

interface TestReport {
  testResults: { assertionResults: { fullName: string; title: string; status: string; failureMessages: string[] }[] }[];
}

/** Runs the conformance suite's WebGPU cases on this machine's adapter. */
export function checkConformance(): { table: Report['tables'][number]; hasFailed: boolean } {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const folder = mkdtempSync(join(tmpdir(), 'shadowbox-conformance-'));
  const file = join(folder, 'report.json');
  const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', 'test/conformance', '-t', 'WebGPU'];
  try {
    const { status } = spawnSync(process.execPath, [...vitest, '--reporter=json', `--outputFile=${file}`], {
      cwd: root,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const { testResults } = JSON.parse(readFileSync(file, 'utf8')) as TestReport;
    const rows = testResults
      .flatMap(({ assertionResults }) => assertionResults)
      .filter(({ fullName }) => fullName.includes('WebGPU'))
      .map(({ title, status: result, failureMessages }) => ({
        case: title,
        result: [result, ...failureMessages.map((message) => message.split('\n')[0])].join(': '),
      }));
    return { table: { title: 'Conformance', rows }, hasFailed: status !== 0 };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
