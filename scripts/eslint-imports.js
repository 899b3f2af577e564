// ESLint rules for the direction of imports. The usual plugins overlook imports of types, which tangle a design as much.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const ROOT = resolve(import.meta.dirname, '..');

/** A module is named by its path from the root, without the extension. */
const moduleAt = (path) =>
  relative(ROOT, path)
    .replaceAll('\\', '/')
    .replace(/\.[jt]s$/, '');
const moduleFrom = (importer, specifier) => moduleAt(resolve(ROOT, dirname(importer), specifier));
const isRelative = (specifier) => specifier.startsWith('.');

function onImport(visit) {
  const selector = 'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType';
  return { [selector]: (node) => typeof node.source?.value === 'string' && visit(node, node.source.value) };
}

/** Gives -1 for a module in no layer. */
function rankOf(module, layers) {
  const paths = layers.flat().filter((path) => `${module}/`.startsWith(`${path}/`));
  const [longest] = paths.sort((a, b) => b.length - a.length);
  return layers.findIndex((layer) => layer.includes(longest));
}

const layers = {
  meta: { schema: [{ type: 'object', required: ['layers', 'packages'] }] },
  create({ filename, options: [{ layers, packages }], report }) {
    const module = moduleAt(filename);
    const rank = rankOf(module, layers);
    if (rank < 0)
      return { Program: (node) => report({ node, message: `Give ${module} a layer in eslint.config.js.` }) };

    function allows({ importKind }, specifier) {
      if (!isRelative(specifier)) {
        const name = specifier.startsWith('node:') ? 'node:' : specifier;
        return packages.includes(name) || (name === 'node:' && importKind === 'type');
      }
      const theirs = rankOf(moduleFrom(module, specifier), layers);
      return theirs >= 0 && theirs <= rank;
    }

    return onImport((node, specifier) => {
      if (!allows(node, specifier))
        report({ node, message: `${module} may not import ${specifier}: see eslint.config.js.` });
    });
  },
};

const scanned = new Map();

function importsOf(module) {
  const file = resolve(ROOT, `${module}.ts`);
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (scanned.get(module)?.modified !== modified) {
    const specifiers = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    scanned.set(module, { modified, imports: specifiers.filter(isRelative).map((name) => moduleFrom(module, name)) });
  }
  return scanned.get(module).imports;
}

/** The shortest chain of imports between two modules. A Map's iterator also visits what is added on the way. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [module, chain] of chains) {
    if (module === goal) return chain;
    for (const next of importsOf(module)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return null;
}

const noCycle = {
  create({ filename, report }) {
    const module = moduleAt(filename);
    return onImport((node, specifier) => {
      const chain = isRelative(specifier) && chainBetween(moduleFrom(module, specifier), module);
      if (chain) report({ node, message: `Import cycle: ${[module, ...chain].join(' > ')}` });
    });
  },
};

export default { rules: { layers, 'no-cycle': noCycle } };
