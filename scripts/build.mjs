// dist/cjs serves both `require` and `import` at run time, so a process holds one copy.
// dist/esm serves bundlers, one file per module, so that they can drop what is unused.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { tsc } from './tsc.mjs';

const keepImports = {
  name: 'keep-imports',
  setup(bundler) {
    bundler.onResolve({ filter: /.*/ }, ({ path, kind }) =>
      kind === 'entry-point'
        ? undefined
        : { path: path.startsWith('.') ? `${path}.mjs` : path, external: true },
    );
  },
};

rmSync('dist', { recursive: true, force: true });
tsc();
await build({
  entryPoints: ['index.ts', 'src/**/*.ts'],
  outdir: 'dist/esm',
  outExtension: { '.js': '.mjs' },
  format: 'esm',
  target: 'es2022',
  bundle: true,
  plugins: [keepImports],
});
