import { isObject, parseJson } from '../../basics/json.js';
import { httpStatusOf } from '../../providers/openai/results.js';
import { type Fields, fieldsOf } from '../../providers/wire.js';
import { type HttpReply, requestIdOf } from '../dialect.js';

/** A request that expired has no response, only an error. */
export function httpReplyOf({ response, error }: Fields): HttpReply {
  const { status_code, request_id, body: content } = fieldsOf(response);
  const body = typeof content === 'string' ? parseJson(content) : content;
  return {
    status: httpStatusOf(status_code) || undefined,
    body: isObject(body) ? body : { error },
    requestId: requestIdOf(request_id),
  };
}
