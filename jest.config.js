function project(displayName, folders, compilerOptions, ...setUps) {
  const tsconfig = {
    target: 'es2022',
    module: 'commonjs',
    isolatedModules: true,
    esModuleInterop: true,
    ...compilerOptions,
  };
  return {
    displayName,
    testMatch: folders.map((folder) => `<rootDir>/test/${folder}/*.test.ts`),
    roots: ['<rootDir>/src', '<rootDir>/test'],
    transform: { '\\.ts$': ['ts-jest', { tsconfig }] },
    setupFilesAfterEnv: ['setup', ...setUps].map((name) => `<rootDir>/test/support/${name}.ts`),
    moduleNameMapper: {
      '^callscribe$': '<rootDir>/index.ts',
      '^callscribe/(node|otel|nest)$': '<rootDir>/src/integrations/$1',
    },
  };
}

const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
const standard = { experimentalDecorators: false };

// test/behaviour runs in every set-up, test/legacy where parameter decorators exist.
module.exports = {
  testTimeout: 30_000,
  projects: [
    project('legacy', ['*'], { ...legacy, useDefineForClassFields: true }),
    project('legacy, assigned fields', ['behaviour', 'legacy'], {
      ...legacy,
      useDefineForClassFields: false,
    }),
    project(
      'context and spans on',
      ['behaviour'],
      { ...legacy, useDefineForClassFields: true },
      'tracing-on',
    ),
    project('standard', ['behaviour'], { ...standard, useDefineForClassFields: true }),
  ],
};
