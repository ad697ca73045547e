import { readdirSync } from 'node:fs';

/** A part imports only from the lines below its own. Parts on one line do not import each other. */
const ORDER = [
  ['(app|components)/'],
  ['server/cli/'],
  ['server/api/'],
  ['server/demo/'],
  ['server/boot/'],
  ['server/ingest/'],
  ['server/accounts/'],
  ['server/analytics/[^/]+$'],
  ['server/analytics/alerts/', 'server/analytics/weekly/'],
  ['server/analytics/insights/', 'server/analytics/deletions/'],
  ['server/analytics/exports/'],
  ['server/analytics/reports/'],
  ['server/storage/convert/'],
  ['server/storage/(?!convert/)'],
  ['server/links/', 'server/push/'],
  ['server/model/'],
  ['server/platform/'],
  ['db/'],
].map((line) => line.map((part) => `^${part}`));

const MAX_SERVER_FOLDERS = 12;
const TESTS = ['\\.test\\.tsx?$', '^(test|e2e|sdk/js/test)/'];
const EXPO_PEERS = '^(expo|expo/config-plugins|react-native)$';
const UNORDERED = { path: '^server/', pathNot: ORDER.flat() };

const folders = readdirSync(`${import.meta.dirname}/server`, { withFileTypes: true }).filter((entry) =>
  entry.isDirectory(),
);
if (folders.length > MAX_SERVER_FOLDERS)
  throw new Error(`server/ has ${folders.length} folders. Group them into at most ${MAX_SERVER_FOLDERS}.`);

/** @type {import('dependency-cruiser').IRegularForbiddenRuleType[]} */
const rules = [
  {
    name: 'no-circle',
    comment: 'Move what both files need into a third. Imports of types count too.',
    from: {},
    to: { circular: true },
  },
  ...ORDER.flatMap((line, index) =>
    line.map((part) => ({
      name: 'imports-go-down',
      comment: 'Move the code down, or take it as a parameter. The order is in .dependency-cruiser.js.',
      from: { path: part, pathNot: TESTS },
      to: { path: ['^bench/', ...ORDER.slice(0, index + 1).flat()], pathNot: part },
    })),
  ),
  ...[
    { from: UNORDERED, to: {} },
    { from: {}, to: UNORDERED },
  ].map((ends) => ({
    name: 'part-is-in-the-order',
    comment:
      'Put the file in one of the folders of ORDER in .dependency-cruiser.js, or add its folder there.',
    ...ends,
  })),
  {
    name: 'services-stay-at-the-top',
    comment: 'Name what the function needs, such as `sql`, `vault` or a small interface of its own.',
    from: { pathNot: ['^(app|bench|server/(boot|api|cli|demo))/', ...TESTS] },
    to: { path: '^server/boot/' },
  },
  {
    name: 'pages-do-not-query',
    comment: 'The dashboard reaches the database through server/.',
    from: { path: '^(app|components)/', pathNot: TESTS },
    to: { path: '^db/' },
  },
  {
    name: 'server-does-not-render',
    comment: 'React belongs in app/ and components/.',
    from: { path: '^(server|db)/', pathNot: TESTS },
    to: { path: 'node_modules/(@types/)?react(-dom)?/' },
  },
  {
    name: 'sdk-stands-alone',
    comment: 'The SDK runs in React Native, without Node or any package.',
    from: { path: '^sdk/js/src/' },
    to: { pathNot: '^sdk/js/src/' },
  },
  {
    name: 'expo-module-stands-alone',
    comment: 'The module runs in an app, with its peers and what is bundled from the JavaScript SDK.',
    from: { path: '^sdk/expo/src/' },
    to: { pathNot: ['^sdk/(expo|js)/src/', EXPO_PEERS] },
  },
  {
    name: 'no-test-code-in-the-product',
    comment: 'Only tests import tests and their support.',
    from: { pathNot: [...TESTS, '\\.config\\.ts$'] },
    to: { path: TESTS },
  },
  {
    name: 'imports-resolve',
    comment: 'An import that leads nowhere would escape every other rule.',
    // Its test writes the client that it imports.
    from: { pathNot: '^test/openapi/tour\\.ts$' },
    to: { couldNotResolve: true, pathNot: EXPO_PEERS },
  },
  {
    name: 'expo-stays-in-its-module',
    comment: 'Only an app installs Expo and React Native.',
    from: { pathNot: '^sdk/expo/' },
    to: { path: EXPO_PEERS },
  },
];

/** @type {import('dependency-cruiser').IConfiguration} */
export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^sdk/(js/dist|expo/(dist|app\\.plugin\\.js))' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
    skipAnalysisNotInRules: true,
  },
};
