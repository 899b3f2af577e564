import base from '../../../eslint.config.js';
import globals from 'globals';

// Some of these programs are here to prove that `require` works.
export default [
  ...base,
  { languageOptions: { globals: globals.jest }, rules: { '@typescript-eslint/no-require-imports': 'off' } },
];
