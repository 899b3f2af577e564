import { isJsonObject, stringifyJson } from '../../src/wire/json.js';
import { notModelled } from '../engine/errors.js';
import { jsonText } from './answers.js';
import { Members } from './body.js';
import {
  andThen,
  isPause,
  type Answer,
  type DatabaseContext,
  type NodeRequest,
  type Outcome,
  type Routes,
} from './route.js';

/** @param serve Serves one entry as if it had come alone. */
export function multiGetRoutes(
  serve: (context: DatabaseContext, entry: NodeRequest) => Outcome,
): Routes<DatabaseContext> {
  return {
    'POST /multi_get': (context) => {
      const body = Members.ofBody(context.request);
      const entries = (body.array('Requests') ?? body.missing('Requests')).map((entry, place) =>
        toRequest(context.request, new Members(entry, `request ${place}`)),
      );
      const results: string[] = [];
      const serveRest = (): Outcome => {
        for (let entry = entries[results.length]; entry; entry = entries[results.length]) {
          const outcome = serve(context, entry);
          if (isPause(outcome)) {
            return andThen(outcome, (answer) => {
              results.push(resultJson(answer));
              return serveRest();
            });
          }
          results.push(resultJson(outcome));
        }
        return jsonText(`{"Results":[${results.join(',')}]}`);
      };
      return serveRest();
    },
  };
}

function toRequest(outer: NodeRequest, entry: Members): NodeRequest {
  const path = entry.text('Url') ?? entry.missing('Url');
  if (/\/multi_get/i.test(path)) throw notModelled('a multi_get inside a multi_get');
  const query = (entry.text('Query') ?? '').replace(/^\??/, '?');
  const sent = new Members(entry.object('Headers') ?? {}, 'Headers');
  const headers = Object.fromEntries(
    Object.keys(sent.source).map((name) => [name.toLowerCase(), sent.text(name) ?? undefined]),
  );
  const content = entry.source.Content;
  const body = isJsonObject(content) ? stringifyJson(content) : (entry.text('Content') ?? '');
  return { ...outer, method: (entry.text('Method') ?? 'GET').toUpperCase(), target: path + query, headers, body };
}

function resultJson({ status, headers, body, error }: Answer): string {
  const etag = JSON.stringify({ ETag: headers.etag });
  return `{"Result":${body || 'null'},"StatusCode":${error ? 500 : status},"Headers":${etag}}`;
}
