import { digest } from '../../basics/hash.js';
import type { Prompt } from '../../engine/model.js';
import type { DirectProvider, Request, Result } from '../../engine/provider.js';
import { openaiResultLine } from '../openai/results.js';
import { sampleAnswer } from './answers.js';
import { SAMPLE_TEXT } from './built-in.js';

/** Answers at once with placeholders. It needs no key, network or model. */
export function sandboxProvider(): DirectProvider {
  // Even a repository of one file should show a finding.
  let hasShownFinding = false;
  return {
    kind: 'direct',
    concurrency: 64,
    async call(request): Promise<Result> {
      const { id, endpoint, body } = request;
      if (endpoint !== '/sandbox')
        return { id, reply: { kind: 'answer', text: SAMPLE_TEXT }, line: readyMadeLine(request) };
      const prompt: Prompt = JSON.parse(body);
      const reply = sampleAnswer(prompt, Number.parseInt(digest(body, 6), 16), !hasShownFinding);
      hasShownFinding ||= reply.text.startsWith('{"findings":[{');
      return { id, reply, line: openaiResultLine(id, 200, reply) };
    },
  };
}

/** The result of a ready-made request, in the format that its provider would use. */
function readyMadeLine({ id, endpoint, body }: Request): string {
  const head = { id: 'sample', model: 'sandbox' };
  const role = 'assistant';
  if (endpoint.endsWith('/messages')) {
    const content = [{ type: 'text', text: SAMPLE_TEXT }];
    const usage = { input_tokens: 0, output_tokens: 0 };
    const message = { ...head, type: 'message', role, content, stop_reason: 'end_turn', usage };
    return JSON.stringify({ custom_id: id, result: { type: 'succeeded', message } });
  }
  if (endpoint.endsWith('/responses')) {
    const output = [{ type: 'message', role, content: [{ type: 'output_text', text: SAMPLE_TEXT }] }];
    return openaiResultLine(id, 200, { ...head, object: 'response', status: 'completed', output });
  }
  if (endpoint.endsWith('/embeddings')) {
    const data = [JSON.parse(body).input].flat().map((_, index) => ({ object: 'embedding', index, embedding: [0] }));
    return openaiResultLine(id, 200, { ...head, object: 'list', data });
  }
  const choices = [{ index: 0, finish_reason: 'stop', message: { role, content: SAMPLE_TEXT } }];
  return openaiResultLine(id, 200, { ...head, object: 'chat.completion', choices });
}
