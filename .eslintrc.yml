# For the workbench's page.
root: true
extends: eslint:recommended
parserOptions:
  ecmaVersion: 2022
  sourceType: module
env:
  browser: true
  es6: true
globals:
  CodeMirror: readonly
rules:
  eqeqeq: error
  no-var: error
  prefer-const: error
  max-len: [error, 130]
  # This version takes all private methods for one.
  no-dupe-class-members: off
  # It takes every assignment after an await for a race.
  require-atomic-updates: off
  # Data must reach the page as text.
  no-eval: error
  no-implied-eval: error
  no-new-func: error
  no-restricted-properties:
    - error
    - property: innerHTML
    - property: outerHTML
    - property: insertAdjacentHTML
    - {object: document, property: write}
