import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';

export function tsc(...args) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, ...args], { stdio: 'inherit' });
}
