import { createHash } from 'node:crypto';
import type { PlainReply } from '../plain-http.js';
import { MARKUP, SCRIPT, STYLE } from './page.generated.js';

/** The whole page in one reply. Its policy lets nothing else run or load, and makes `innerHTML` throw. */
export function pageReply(): PlainReply {
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(SCRIPT)}`,
    `style-src ${hashOf(STYLE)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  const inlined = `<style>${STYLE}</style><script type="module">${SCRIPT}</script>`;
  return {
    status: 200,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': policy.join('; ') },
    body: MARKUP.replace('</head>', (end) => inlined + end),
  };
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}
