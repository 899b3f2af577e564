import type { Mark, Routes } from '../replies.js';
import { h, type Child } from './dom.js';
import { hrefTo, type Place, type ViewName } from './place.js';

/** What differs between the three views. */
export interface View<Name extends ViewName> {
  name: Name;
  /** What it lists, in the plural. */
  noun: string;
  searchHint: string;
  /** Each with the class that gives its width. The first holds the row's link. */
  columns: [title: string, className: string][];
  cells(row: Routes[`${Name}/list`]['rows'][number]): Child[];
  /** What to say when a group has nothing in it. */
  empty(place: Place): Child;
  detail(detail: Routes[`${Name}/detail`], place: Place): Child;
}

export function link(changes: Partial<Place>, ...children: Child[]): HTMLElement {
  return h('a', { href: hrefTo(changes) }, children);
}

export function code(text: string): HTMLElement {
  return h('code', {}, text);
}

export function quiet(...children: Child[]): HTMLElement {
  return h('span', { class: 'quiet' }, children);
}

export function requestLink(number: number | null): Child {
  return number !== null && link({ view: 'requests', key: String(number) }, `request #${number}`);
}

export function badge(text: string, tone: 'plain' | 'good' | 'warn' | 'bad'): HTMLElement {
  return h('span', { class: `badge ${tone}` }, text);
}

export function markBadges(marks: Mark[]): Child {
  return marks.map(({ kind }) => badge(kind, 'warn'));
}

export function markNotes(marks: Mark[]): Child {
  return marks.map(({ kind, text }) => h('p', { class: 'note', 'data-key': kind }, h('strong', {}, kind), ' ', text));
}

export function heading(kind: string, ...title: Child[]): HTMLElement {
  const close = h('a', { href: hrefTo({ key: '' }), class: 'close', 'aria-label': 'Close details' }, '×');
  return h('header', {}, h('div', {}, h('p', {}, kind), h('h2', {}, title)), close);
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return h('section', { 'data-key': title }, h('h3', {}, title), children);
}

/** Leaves out those that have no value. */
export function facts(...entries: [name: string, value: Child][]): HTMLElement {
  const given = entries.filter(([, value]) => value);
  const rows = given.map(([name, value]) => h('div', { 'data-key': name }, h('dt', {}, name), h('dd', {}, value)));
  return h('dl', { class: 'facts' }, rows);
}

export function emptyState(title: string, ...advice: Child[]): HTMLElement {
  return h('div', { class: 'empty' }, h('h2', {}, title), h('p', {}, advice));
}

/** In UTC, like the times in documents. */
export function timestamp(time: number): string {
  return new Date(time).toISOString();
}

export function count(number: number): string {
  return number.toLocaleString('en');
}
