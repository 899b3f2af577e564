import { ErrorType, ServerError } from '../engine/errors.js';

export function invalidQuery(message: string): ServerError {
  return new ServerError(ErrorType.InvalidQuery, message);
}
