export type Child = Node | string | null | false | Child[];
type Attributes = Record<string, string | null | false>;

/** The only way in which the page makes elements. Strings always become text. */
export function h(tag: string, attributes: Attributes, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'string') element.setAttribute(name, value);
  }
  appendAll(element, children);
  return element;
}

function appendAll(parent: ParentNode, children: Child[]): void {
  for (const child of children) {
    if (Array.isArray(child)) appendAll(parent, child);
    else if (child) parent.append(child);
  }
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Makes `parent` hold `children`, touching only what differs, so that focus, selection and scroll survive. */
export function update(parent: Element, ...children: Child[]): void {
  morphChildren(parent, h('div', {}, children));
}

function morphChildren(parent: Element, model: Element): void {
  const [existing, wanted] = [identify(parent), identify(model)];
  for (const [identity, node] of existing) if (!wanted.has(identity)) node.remove();
  let next = parent.firstChild;
  for (const [identity, fresh] of wanted) {
    const node = existing.get(identity);
    if (node) morph(node, fresh);
    if (node && node === next) next = node.nextSibling;
    else parent.insertBefore(node ?? fresh, next);
  }
}

/** A child is known by its `data-key`, or else by its place among the siblings of its kind. */
function identify(parent: Element): Map<string, ChildNode> {
  const seen = new Map<string, number>();
  return new Map(
    [...parent.childNodes].map((node) => {
      const kind = `${node.nodeName} ${node instanceof HTMLElement ? node.dataset.key : ''}`;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      return [`${seen.get(kind)} ${kind}`, node];
    }),
  );
}

function morph(node: ChildNode, model: ChildNode): void {
  if (node.isEqualNode(model)) return;
  if (!(node instanceof Element && model instanceof Element)) {
    node.nodeValue = model.nodeValue;
    return;
  }
  // Whether a <details> is open is the reader's choice.
  for (const name of node.getAttributeNames())
    if (name !== 'open' && !model.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of model.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  morphChildren(node, model);
}
