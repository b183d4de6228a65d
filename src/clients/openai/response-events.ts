import { type Fields, objectsIn, textOf } from '../../providers/wire.js';
import { namedEvent } from '../dialect.js';

type Event = { type: string } & Fields;

/** The items whose one field of text streams, and what its events are called. */
const STREAMED = new Map([
  ['function_call', { field: 'arguments', name: 'response.function_call_arguments' }],
  ['custom_tool_call', { field: 'input', name: 'response.custom_tool_call_input' }],
]);

/** A response as the events of a stream, with one delta for each text. */
export function* responseEvents(response: Fields): Generator<string> {
  let sequence_number = 0;
  for (const event of eventsOf(response)) yield namedEvent({ ...event, sequence_number: sequence_number++ });
}

function* eventsOf(response: Fields): Generator<Event> {
  const begun = { ...response, status: 'in_progress', output: [], usage: null, incomplete_details: null };
  yield { type: 'response.created', response: begun };
  yield { type: 'response.in_progress', response: begun };
  for (const [output_index, item] of objectsIn(response.output).entries()) {
    yield* itemEvents(item, output_index);
    yield { type: 'response.output_item.done', output_index, item };
  }
  const end = response.status === 'incomplete' || response.status === 'failed' ? response.status : 'completed';
  yield { type: `response.${end}`, response };
}

function* itemEvents(item: Fields, output_index: number): Generator<Event> {
  const at = { item_id: item.id, output_index };
  const added = (empty: Fields): Event => ({
    type: 'response.output_item.added',
    output_index,
    item: { ...item, ...(item.status !== undefined && { status: 'in_progress' }), ...empty },
  });
  const streamed = STREAMED.get(textOf(item.type));
  if (streamed) {
    const { field, name } = streamed;
    yield added({ [field]: '' });
    yield { type: `${name}.delta`, ...at, delta: item[field] };
    yield { type: `${name}.done`, ...at, name: item.name, [field]: item[field] };
  } else if (item.type === 'message') {
    yield added({ content: [] });
    for (const [content_index, part] of objectsIn(item.content).entries())
      yield* partEvents(part, { ...at, content_index });
  } else if (item.type === 'reasoning') {
    yield added({ summary: [] });
    for (const [summary_index, part] of objectsIn(item.summary).entries())
      yield* summaryEvents(part, { ...at, summary_index });
  } else {
    yield added({});
  }
}

function* partEvents(part: Fields, at: Fields): Generator<Event> {
  if (part.type === 'refusal') {
    yield { type: 'response.content_part.added', ...at, part: { ...part, refusal: '' } };
    yield { type: 'response.refusal.delta', ...at, delta: part.refusal };
    yield { type: 'response.refusal.done', ...at, refusal: part.refusal };
  } else {
    const { text, logprobs = [] } = part;
    yield { type: 'response.content_part.added', ...at, part: { ...part, text: '', annotations: [], logprobs: [] } };
    yield { type: 'response.output_text.delta', ...at, delta: text, logprobs };
    for (const [annotation_index, annotation] of objectsIn(part.annotations).entries())
      yield { type: 'response.output_text.annotation.added', ...at, annotation_index, annotation };
    yield { type: 'response.output_text.done', ...at, text, logprobs };
  }
  yield { type: 'response.content_part.done', ...at, part };
}

function* summaryEvents(part: Fields, at: Fields): Generator<Event> {
  yield { type: 'response.reasoning_summary_part.added', ...at, part: { ...part, text: '' } };
  yield { type: 'response.reasoning_summary_text.delta', ...at, delta: part.text };
  yield { type: 'response.reasoning_summary_text.done', ...at, text: part.text };
  yield { type: 'response.reasoning_summary_part.done', ...at, part };
}
