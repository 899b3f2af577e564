import type { Profile } from './members.js';

export function find<E extends HTMLElement>(parent: ParentNode, selector: string): E {
  const element = parent.querySelector<E>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export function fromTemplate<E extends HTMLElement>(id: string): E {
  return find<E>(document.importNode(find<HTMLTemplateElement>(document, `#${id}`).content, true), '*');
}

export function input(form: HTMLFormElement, name: string): HTMLInputElement {
  return find(form, `input[name=${name}]`);
}

export function readProfile(form: HTMLFormElement): Profile {
  return { name: input(form, 'name').value, city: input(form, 'city').value };
}

/** Shows the message that `action` gives, or the error that it throws. */
export async function report(form: HTMLFormElement, action: () => Promise<string>): Promise<void> {
  const output = find(form, 'output');
  output.textContent = '';
  try {
    output.textContent = await action();
    output.className = '';
  } catch (error) {
    output.textContent = error instanceof Error ? error.message : String(error);
    output.className = 'problem';
  }
}

/** Reports on `action` at each submit, and ignores submits while it runs. */
export function onSubmit(form: HTMLFormElement, action: () => Promise<string>): void {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    void report(form, action).finally(() => (form.ariaBusy = null));
  });
}
