const shared = {
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'esnext' } }],
  },
  moduleNameMapper: {
    '^rubric-cms$': '<rootDir>/core/index.ts',
    '^rubric-cms/testing$': '<rootDir>/core/testing/index.ts',
    '^rubric-cms/plugins/(.*)$': '<rootDir>/plugins/$1/index.ts',
  },
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/data'],
};

const project = (displayName, folders) => ({
  ...shared,
  displayName,
  testMatch: folders.map((folder) => `<rootDir>/tests/${folder}/**/*.test.ts`),
});

export default {
  maxWorkers: '100%',
  testTimeout: 60_000,
  workerIdleMemoryLimit: '1GB',
  projects: [
    project('unit', ['core', 'plugins', 'docs', 'compatibility', 'limits', 'malformed-input']),
    project('browser', ['browser']),
    project('postgres', ['postgres']),
    project('package', ['package']),
  ],
};
