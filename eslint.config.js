import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.test.tsx', 'test/**', 'sdk/js/test/**', 'e2e/**'];

export default defineConfig(
  globalIgnores(['**/dist', '**/.next', '.build', '.tessera', '**/next-env.d.ts', 'test-results']),
  { linterOptions: { noInlineConfig: true } },
  js.configs.recommended,
  ts.configs.strict,
  // The compiler reports unknown names, and knows each runtime's globals.
  { rules: { 'no-undef': 'off', eqeqeq: ['error', 'always', { null: 'ignore' }] } },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['server/**', 'db/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'ImportDeclaration[source.value="zod"][importKind="value"] > ImportSpecifier[imported.name="z"]',
          message: "Write `import * as z from 'zod'`, or all of zod is bundled into every thread.",
        },
      ],
    },
  },
  // Expo loads a config plugin with `require`.
  { files: ['sdk/expo/app.plugin.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['app/**', 'components/**'], extends: [reactHooks.configs.flat.recommended] },
  {
    // React Native lacks these, or has them in part.
    files: ['sdk/js/src/**', 'sdk/expo/src/**'],
    rules: {
      'no-restricted-globals': ['error', 'URL', 'URLSearchParams', 'crypto', 'TextDecoder', 'Buffer'],
    },
  },
);
