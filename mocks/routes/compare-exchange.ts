import { checkIndex, toItemValue, type Exchange } from '../engine/compare-exchange.js';
import { takePage } from '../engine/sorted-keys.js';
import { empty, jsonText } from './answers.js';
import { readJsonBody } from './body.js';
import { throughRaft } from './consensus.js';
import type { Parameters } from './parameters.js';
import { itemJson } from './results.js';
import type { Answer, DatabaseContext, Routes } from './route.js';

export const compareExchangeRoutes: Routes<DatabaseContext> = {
  'GET /cmpxchg': ({ site, parameters }) => {
    const keys = parameters.all('key');
    if (keys.length === 0) {
      const page = takePage(site.items.startingWith(parameters.text('startsWith') ?? ''), parameters.page());
      return results(page.map((item) => itemJson(item.key, item)));
    }
    const items = keys.map((key) => site.items.get(key));
    if (keys.length === 1 && !items[0]) return empty(404);
    return results(keys.map((key, place) => itemJson(key, items[place])));
  },

  'PUT /cmpxchg': (context) => {
    const { key, expected } = comparison(context.parameters);
    const value = toItemValue(key, readJsonBody(context.request));
    const put = (index: number): Exchange => context.site.database.items.put(key, value, expected, index);
    return throughRaft(context, 'compare-exchange put', put, exchangeAnswer);
  },

  'DELETE /cmpxchg': (context) => {
    const { key, expected } = comparison(context.parameters);
    const remove = (index: number): Exchange => context.site.database.items.delete(key, expected, index);
    return throughRaft(context, 'compare-exchange delete', remove, exchangeAnswer);
  },
};

function comparison(parameters: Parameters): { key: string; expected: number } {
  const [key, expected] = [parameters.requiredText('key'), parameters.requiredInteger('index')];
  checkIndex(key, expected);
  return { key, expected };
}

function results(entries: string[]): Answer {
  return jsonText(`{"Results":[${entries.join(',')}]}`);
}

function exchangeAnswer({ index, json, successful }: Exchange): Answer {
  return jsonText(`{"Index":${index},"Value":${json ?? 'null'},"Successful":${successful}}`);
}
