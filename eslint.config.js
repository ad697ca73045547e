import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.test.tsx', 'test/**', 'sdk/js/test/**', 'e2e/**'];
const ONE_WAY = 'Make a change through Form, Confirm, ActionButton or useAction, from components/ui.';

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
          message: "Write `import * as z from 'zod'`, or all of zod is bundled.",
        },
      ],
    },
  },
  // Expo loads a config plugin with `require`.
  { files: ['sdk/expo/app.plugin.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['app/**', 'components/**'], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ['app/**', 'components/**'],
    ignores: ['components/ui/use-action.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        { name: '@tanstack/react-query', importNames: ['useMutation', 'MutationObserver'], message: ONE_WAY },
        { name: 'react', importNames: ['useActionState'], message: ONE_WAY },
      ],
    },
  },
  {
    files: ['app/**', 'components/**'],
    // A provider's button also works before the script has loaded. It changes nothing.
    ignores: ['components/ui/form.tsx', 'app/sign-in/provider-button.tsx'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'JSXOpeningElement[name.name="form"]', message: ONE_WAY },
        {
          selector: 'JSXAttribute[name.name=/^on(Click|Change|Blur)$/] Identifier[name="mutate"]',
          message: ONE_WAY,
        },
      ],
    },
  },
  {
    // React Native lacks these, or has them in part.
    files: ['sdk/js/src/**', 'sdk/expo/src/**'],
    rules: {
      'no-restricted-globals': ['error', 'URL', 'URLSearchParams', 'crypto', 'TextDecoder', 'Buffer'],
    },
  },
);
