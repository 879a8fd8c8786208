// Vitest's global setup: a temporary folder for the run. Tests get its path from `inject('scratch')`.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup({ provide }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'ulam-test-')));
  provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
