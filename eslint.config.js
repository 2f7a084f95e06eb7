import javascript from '@eslint/js';
import typescript from 'typescript-eslint';

const testFiles = ['**/*.test.ts', '**/_test/**', 'test/**'];
const nodeGlobals = { process: 'readonly', console: 'readonly', URL: 'readonly' };

export default typescript.config(
  // No ESLint parser accepts AssemblyScript's decorators on functions; its compiler checks the kernels.
  { ignores: ['**/dist/', '**/build/', 'assembly/'] },
  javascript.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.js', '**/*.mjs'], languageOptions: { globals: nodeGlobals } },
  { rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  {
    files: ['packages/*/src/**/*.ts', 'bench/**/*.ts', 'tools/**/*.ts'],
    ignores: testFiles,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
);
