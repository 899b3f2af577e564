import { InvalidOperationException } from '../errors/index.js';
import { checkText } from '../arguments.js';
import { deleteWrite, hasChanged } from './document-writes.js';
import type { SessionState } from './session-state.js';
import { expectVector } from './storing.js';
import { TrackedDocument } from './tracked-document.js';

export function deleteEntity(state: SessionState, entity: object, changeVector: string | undefined): void {
  const tracked = state.documents.byEntity.get(entity);
  if (!tracked) {
    throw new InvalidOperationException(
      'The entity is not associated with the session, cannot delete unknown entity instance. Delete it by its id.',
    );
  }
  state.settings.checkChangeVector(changeVector, tracked.id);
  expectVector(tracked, changeVector);
  tracked.deleted = true;
}

export function deleteById(state: SessionState, id: string, changeVector: string | undefined): void {
  checkText(id, 'The id');
  state.settings.checkChangeVector(changeVector, id);
  const known = state.documents.get(id);
  if (known?.deleted) return expectVector(known, changeVector);
  if (known && hasChanged(state, known)) {
    throw new InvalidOperationException(
      `Can't delete changed entity using identifier '${id}'. Use delete(entity) instead.`,
    );
  }
  const tracked = known ?? new TrackedDocument(id, {}, {});
  expectVector(tracked, changeVector);
  state.documents.remove(tracked);
  state.documents.markDeleted(id);
  state.defer({ id, type: 'DELETE', toWrite: () => deleteWrite(state, tracked) });
}
