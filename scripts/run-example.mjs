import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { tsc } from './tsc.mjs';

const [name] = process.argv.slice(2);
const names = readdirSync('examples').flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
if (!names.includes(name)) {
  console.error(`Usage: npm run example -- <${names.join('|')}>`);
  process.exit(2);
}
tsc('-p', 'examples');
execFileSync(process.execPath, [`build/examples/${name}.js`], { stdio: 'inherit' });
