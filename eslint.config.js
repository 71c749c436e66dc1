import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "public/course", "target", "test-results"] },
  js.configs.recommended,
  { files: ["public/**"], languageOptions: { globals: { ...globals.browser, ...globals.worker } } },
  { files: ["tests/**", "*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
