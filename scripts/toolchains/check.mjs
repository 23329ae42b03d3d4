// Installs the packed package beside other compilers and runtimes, and runs project/matrix.mjs.
// They go in a temporary folder because they would take over `tsc` and `node` in npm scripts.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const folder = mkdtempSync(join(tmpdir(), 'callscribe-'));
const npm = (args, cwd) =>
  execFileSync('npm', [...args, '--loglevel=error'], {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit'],
  });

try {
  npm(['pack', '--pack-destination', folder]);
  renameSync(join(folder, readdirSync(folder)[0]), join(folder, 'callscribe.tgz'));
  cpSync(new URL('project', import.meta.url), folder, { recursive: true });
  npm(['install', '--no-audit', '--no-fund', './callscribe.tgz'], folder);
  const gitUrl = `git+${pathToFileURL(process.cwd())}`;
  const { status } = spawnSync(process.execPath, ['matrix.mjs', gitUrl], {
    cwd: folder,
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
