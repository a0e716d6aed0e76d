// `rubric-cms/testing`: a throwaway site for plugins' tests. It works with any test runner.
export type { FormFields, TestRequest, TestResponse } from './test-client.ts';
export { TestClient } from './test-client.ts';
export type { CommandOutput, TestSiteOptions } from './test-site.ts';
export { createTestSite, TEST_PASSWORD, TestSite } from './test-site.ts';
