// Each compiler turns consumer.ts into JavaScript, with legacy or standard decorators.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { transformSync as babel } from '@babel/core';
import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';

const source = readFileSync('consumer.ts', 'utf8');

function tsc(alias) {
  return (isLegacy) => {
    const flags = '--strict --target es2022 --module node16 --outDir out'.split(' ');
    if (isLegacy) flags.push('--experimentalDecorators', '--emitDecoratorMetadata');
    execFileSync(process.execPath, [`node_modules/${alias}/bin/tsc`, ...flags, 'consumer.ts'], {
      stdio: 'inherit',
    });
    return readFileSync('out/consumer.js', 'utf8');
  };
}

export const compilers = {
  'typescript-5.2': tsc('ts5'),
  'typescript-6': tsc('ts6'),
  'typescript-7': tsc('ts7'),
  esbuild: (isLegacy) =>
    esbuild(source, {
      loader: 'ts',
      target: 'es2022',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: isLegacy } },
    }).code,
  swc: (isLegacy) =>
    swc(source, {
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: isLegacy ? { legacyDecorator: true } : { decoratorVersion: '2022-03' },
      },
    }).code,
  babel: (isLegacy) =>
    babel(source, {
      filename: 'consumer.ts',
      presets: [['@babel/preset-typescript', { allowDeclareFields: true }]],
      plugins: [
        ['@babel/plugin-proposal-decorators', { version: isLegacy ? 'legacy' : '2023-11' }],
        ...(isLegacy ? ['@babel/plugin-transform-class-properties'] : []),
      ],
    }).code,
};
