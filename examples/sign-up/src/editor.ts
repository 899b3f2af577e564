import type { DocumentStore } from 'ravenkit';
import { find, fromTemplate, input, onSubmit, readProfile, report } from './forms.js';
import { Draft } from './members.js';

const FIELDS = ['name', 'city'] as const;

/** Adds a form for one member to the page. */
export function openEditor(store: DocumentStore, id: string, onChange: () => Promise<void>): void {
  const form = fromTemplate<HTMLFormElement>('editor');
  const saveButton = find(form, '[type=submit]');
  let draft: Draft;

  /** Takes the latest version. Fields that the person has not typed in follow it. */
  async function reload(): Promise<void> {
    draft = await Draft.open(store, id);
    find(form, 'h2').textContent = `Edit ${draft.member.email}`;
    for (const name of FIELDS) {
      const field = input(form, name);
      const value = field.value === field.defaultValue ? draft.member[name] : field.value;
      field.defaultValue = draft.member[name];
      field.value = value;
    }
  }

  onSubmit(form, async () => {
    const saved = await draft.save(readProfile(form));
    await reload();
    await onChange();
    saveButton.textContent = saved ? 'Save' : 'Retry';
    if (saved) return 'Saved.';
    const { name, city } = draft.member;
    throw new Error(
      `Not saved: somebody else changed this member to ${name}, ${city || 'no city'}. ` +
        'Retry to save your changes on top of theirs.',
    );
  });
  find(form, '[type=button]').addEventListener('click', () => form.remove());

  void report(form, () => reload().then(() => '')).then(() => {
    find(document, 'main').append(form);
    input(form, 'name').focus();
  });
}
