import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const WRITER = new URL('../../../core/publishing/file-writer.ts', import.meta.url).href;
const PROGRAM = `
  const writer = new (await import(${JSON.stringify(WRITER)})).FileWriter();
  for (let index = 0; index < 400; index++) await writer.write('out/' + index, 'text');
  await writer.finish();
  await writer.stop();`;

test('without a cache of compiled code, the thread writes its files and no others', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'rubric-writer-'));
  try {
    execFileSync(process.execPath, ['--input-type=module', '--eval', PROGRAM], { cwd, env: {} });
    expect([readdirSync(cwd), readdirSync(join(cwd, 'out')).length]).toEqual([['out'], 400]);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});
