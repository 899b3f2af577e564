import { DocumentStore } from 'ravenkit';
import { openEditor } from './editor.js';
import { find, fromTemplate, input, onSubmit, readProfile, report } from './forms.js';
import { listMembers, signUp } from './members.js';
import { startMockDatabase } from './mock-database.js';

const store = new DocumentStore('/raven', 'club');
const form = find<HTMLFormElement>(document, '#sign-up');

async function showMembers(): Promise<void> {
  const rows = (await listMembers(store)).map(({ id, name, email, city }) => {
    const row = fromTemplate('member');
    find(row, 'strong').textContent = name;
    find(row, 'small').textContent = city ? `${email} · ${city}` : email;
    find(row, 'button').addEventListener('click', () => openEditor(store, id, showMembers));
    return row;
  });
  find(document, '#members').replaceChildren(...rows);
}

onSubmit(form, async () => {
  const member = await signUp(store, input(form, 'email').value, readProfile(form));
  form.reset();
  await showMembers();
  return `Welcome, ${member.name}.`;
});

await report(form, async () => {
  await startMockDatabase('/raven', 'club');
  await showMembers();
  find<HTMLFieldSetElement>(form, 'fieldset').disabled = false;
  return '';
});
