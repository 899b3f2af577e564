import { createRequire } from 'node:module';

const entry = process.argv[2];
const imported = await import(entry);
const required = createRequire(import.meta.url)(entry);

console.log(
  JSON.stringify({
    imported: Object.keys(imported).sort(),
    required: Object.keys(required).sort(),
    copies: Object.keys(imported).filter((name) => imported[name] !== required[name]),
  }),
);
