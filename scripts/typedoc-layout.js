// A TypeDoc plugin that arranges the site by subject. The pages then need no front matter, and the comments no @group.
import { relative } from 'node:path';
import { CommentTag, Converter, ReflectionKind } from 'typedoc';

/** The pages of docs/, in reading order. */
const MANUAL = {
  'Using the client': [
    'sessions',
    'models',
    'queries',
    'choosing',
    'transactions-and-locks',
    'recipes',
    'production',
    'from-the-official-client',
  ],
  'Testing your code': ['testing', 'reference-server', 'test-data', 'finding-races', 'cluster', 'serve', 'inspector'],
  'Looking things up': ['compatibility', 'rql', 'performance', 'architecture'],
};

/** An export is listed under the first subject that matches its file, unless it is an error. */
const SUBJECTS = {
  Store: /^src\/(store|http|clock|session\/conventions)/,
  Sessions: /^src\/session/,
  Models: /^src\/mapping|class-transformer/,
  'Transactions and locks': /^src\/concurrency/,
  Queries: /^src\/(query|session\/queries)/,
  Operations: /^src\/operations/,
  Server: /^mocks\/(server|engine|plain-http)/,
  'Test data': /^mocks\/(data|files)/,
  'Race finder': /^mocks\/explore/,
  Transports: /^mocks\/(listener|msw)/,
  Errors: /^src\/errors/,
  "The official client's names": /^src\/official-names/,
};

const PAGES = Object.values(MANUAL).flat();
const GROUPS = [...Object.keys(MANUAL), 'Entry points', ...Object.keys(SUBJECTS), 'Other'];

export function load({ converter, logger }) {
  const places = new Map();

  converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    const group = Object.keys(MANUAL).find((name) => MANUAL[name].includes(page.name));
    if (!group) return logger.warn(`Give docs/${page.name}.md a place in scripts/typedoc-layout.js.`);
    places.set(page, PAGES.indexOf(page.name));
    page.frontmatter.group = group;
    page.name = /^# (.+)/.exec(page.content[0].text)?.[1] ?? page.name;
  });

  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const entry of project.getChildrenByKind(ReflectionKind.Module)) {
      addToGroup(entry, 'Entry points');
      for (const exported of entry.children) addToGroup(exported, subjectOf(exported, project));
    }
    for (const { comment } of Object.values(project.reflections)) if (comment) listErrors(comment, project);
  });

  // Late, after TypeDoc has made and sorted its groups.
  converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => sortGroups(project), -1000);

  function sortGroups(project) {
    const rank = (item) => places.get(item) ?? (item.kindOf(ReflectionKind.Module) ? 0 : prominenceOf(item));
    for (const { groups } of [project, ...project.getChildrenByKind(ReflectionKind.Module)]) {
      groups.sort((a, b) => GROUPS.indexOf(a.title) - GROUPS.indexOf(b.title));
      for (const { children } of groups) children.sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
    }
  }
}

function subjectOf(exported, project) {
  if (isError(exported)) return 'Errors';
  const file = relative('.', project.getSymbolIdFromReflection(exported).fileName).replaceAll('\\', '/');
  return Object.keys(SUBJECTS).find((subject) => SUBJECTS[subject].test(file)) ?? 'Other';
}

/** What has an example is where to start, and values come before types. */
function prominenceOf(exported) {
  if (commentOf(exported)?.getTag('@example')) return 0;
  return exported.kindOf([ReflectionKind.Class, ReflectionKind.Function]) ? 1 : 2;
}

function commentOf(reflection) {
  return reflection.signatures?.[0].comment ?? reflection.comment;
}

function addToGroup(reflection, group) {
  commentOf(reflection)?.blockTags.push(new CommentTag('@group', [{ kind: 'text', text: group }]));
}

/** Makes one list of a comment's `@throws` tags, each of which would get a heading, and links the errors they name. */
function listErrors(comment, project) {
  const tags = comment.getTags('@throws');
  if (tags.length === 0) return;
  const errors = project.getReflectionsByKind(ReflectionKind.Class).filter(isError);
  const linked = (part) =>
    part.kind !== 'text'
      ? [part]
      : part.text.split(/(\w+(?:Error|Exception))\b/).map((text) => {
          const target = errors.find(({ name }) => name === text);
          return target ? { kind: 'inline-tag', tag: '@link', text, target } : { kind: 'text', text };
        });
  tags[0].content = tags.flatMap(({ content }) => [{ kind: 'text', text: '\n- ' }, ...content.flatMap(linked)]);
  comment.blockTags = comment.blockTags.filter((tag) => !tags.includes(tag, 1));
}

function isError({ name }) {
  return /(Error|Exception)$/.test(name);
}
