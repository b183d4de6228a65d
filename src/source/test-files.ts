const TEST_FOLDER =
  /(?:^|\/)(?:tests?|specs?|e2e|cypress|testdata|test[-_]data|fixtures|__(?:tests?|mocks|fixtures|snapshots)__)\//i;
const TEST_PROJECT = /(?:[.a-z]Tests|\.Test|(?:android|integration|functional)Test)\//;
const TEST_NAMES = [
  /[._-](?:tests?|spec|unittest)\.\w+$/,
  /\.(?:cy|e2e|test-d|spec-d)\.[cm]?[jt]sx?$/,
  /^(?:test_.*\.\w+|tests?\.\w+|conftest\.py)$/,
  /[a-zA-Z0-9](?:Tests?|TestCase)\.(?:java|kt|scala|groovy|cs|fs|vb|php|swift|m|cpp)$/,
  /[a-z0-9](?:IT|Spec)\.(?:kt|scala|groovy)$|[a-z0-9]IT\.java$/,
  /\.bats$/,
];

/** Whether the path is a test, or what tests use, by the conventions of the common languages. */
export function isTestFile(path: string): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  return TEST_FOLDER.test(path) || TEST_PROJECT.test(path) || TEST_NAMES.some((pattern) => pattern.test(name));
}
