import { digest } from '../../basics/hash.js';
import { isObject, parseJson } from '../../basics/json.js';
import { clip, oneLine } from '../../basics/plain-text.js';
import { AskError, type RawQuestion } from '../../engine/steps.js';
import { LIMITS, pastLimit } from '../../tables/table.js';
import { readTextFile } from '../../tables/text-file.js';
import { inputFiles } from './input-files.js';
import { parseRequests, type ReadyRequest } from './request-file.js';
import { hashIn, recipeOf } from './sheets.js';
import { indexRows, NOT_ASKED, type Setup, type Work } from './work.js';

/** Sends a ready batch file's bodies as they are, and writes the provider's result lines under the user's ids. */
export async function requestsWork(pattern: string, setup: Setup): Promise<Work> {
  const { context, sheet, output } = setup;
  const requests = await readRequests(pattern, setup);
  const repeats = new Map<string, number>();
  const questions = requests.map(({ format, model: id, endpoint, body, maxTokens, answers, inputs }) => {
    const model = context.models.resolveRaw(format, id);
    // A body that is there twice is meant to be sampled twice.
    const hash = digest(endpoint + body);
    const sample = repeats.get(hash) ?? 0;
    repeats.set(hash, sample + 1);
    const most = (maxTokens ?? model.maxOutputTokens) * answers;
    const question: RawQuestion = { model, label: 'request', sample, endpoint, body, maxTokens: most, inputs };
    return { question, hash: sample === 0 ? hash : digest(`${hash} ${sample}`) };
  });
  const rows = indexRows(questions.map(({ hash }) => hash));

  function* lines(): Iterable<string> {
    for (const [index, request] of requests.slice(0, sheet.limit).entries()) {
      const key = sheet.recipe + rows.hashes[index];
      yield `${JSON.stringify(resultLine(request, sheet.answers[key] ?? sheet.errors[key] ?? NOT_ASKED))}\n`;
    }
  }

  return {
    recipe: recipeOf('requests'),
    reuses: 'answer',
    size: rows.hashes.length,
    take: rows.take,
    hashesOf: rows.hashesOf,
    has: rows.has,
    nameOf: ({ key }) => rows.with(hashIn(key), (row) => clip(oneLine(requests[row]?.customId ?? ''), 200)),
    async run({ key }, steps) {
      const question = rows.with(hashIn(key), (row) => questions[row]?.question);
      try {
        return question ? { answer: await steps.askRaw('answer', question) } : {};
      } catch (error) {
        if (error instanceof AskError) return { error: error.line };
        throw error;
      }
    },
    outputs: () => [{ path: output, pieces: lines() }],
  };
}

async function readRequests(pattern: string, { settings, context }: Setup): Promise<ReadyRequest[]> {
  const paths = await inputFiles(pattern, { settings, context });
  const options = { encoding: settings.encoding, warn: (message: string): void => context.warn(message) };
  const seen = new Set<string>();
  const files: ReadyRequest[][] = [];
  let size = 0;
  for (const path of paths) {
    const { text } = await readTextFile(context.cwd, path, options);
    size += text.length;
    if (size > LIMITS.bytes) throw pastLimit('bytes', path);
    files.push(parseRequests(text, path, seen));
    if (seen.size > LIMITS.rows) throw pastLimit('rows', path);
  }
  return files.flat();
}

/** `stored` is the provider's line, or says why there is none: then the line is one in that provider's shape. */
function resultLine({ customId, format }: ReadyRequest, stored: string): object {
  const line = parseJson(stored);
  if (isObject(line)) return { ...line, custom_id: customId };
  if (format === 'openai')
    return { id: null, custom_id: customId, response: null, error: { code: 'no_answer', message: stored } };
  const error = { type: 'error', error: { type: 'api_error', message: stored } };
  return { custom_id: customId, result: { type: 'errored', error } };
}
