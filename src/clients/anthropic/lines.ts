import { type Fields, fieldsOf, textOf } from '../../providers/wire.js';
import { type HttpReply, requestIdOf } from '../dialect.js';

/** A result line names the type of its error, where an ordinary reply has a status too. */
const STATUSES = new Map([
  ['invalid_request_error', 400],
  ['authentication_error', 401],
  ['billing_error', 402],
  ['permission_error', 403],
  ['not_found_error', 404],
  ['request_too_large', 413],
  ['rate_limit_error', 429],
  ['timeout_error', 504],
  ['overloaded_error', 529],
]);

export function readLine(line: Fields): HttpReply {
  const { type, message, error } = fieldsOf(line.result);
  if (type === 'succeeded') return { status: 200, body: fieldsOf(message), requestId: null };
  const body = fieldsOf(error);
  return { status: STATUSES.get(textOf(fieldsOf(body.error).type)), body, requestId: requestIdOf(body.request_id) };
}
