// The model behind every provider stand-in. It follows a script and keeps the bill.

export type Wire = ReturnType<typeof JSON.parse>;

/** A request as any provider's stand-in understood it. */
export interface Seen {
  customId: string;
  model: string;
  system: string;
  /** Every user message, joined. */
  user: string;
  schema?: Wire;
  maxTokens?: number;
  /** Names of the tools on offer. */
  tools: string[];
  /** The texts of the tool results so far. */
  toolResults: string[];
  body: Wire;
  step: 'find' | 'verify' | 'docs' | 'tests' | 'rank' | 'custom';
  /** From the `File: ` line. */
  path?: string;
  inputTokens: number;
}

/** The first four are not billed. */
export type Mishap = 'overloaded' | 'invalid' | 'expired' | 'no-credit' | 'refusal' | 'cut' | 'garbled';

export interface Move {
  /** Completed to fit the request's schema, if it has one. */
  answer?: unknown;
  /** Sent as it is, whatever the schema. */
  text?: string;
  toolCalls?: { name: string; input: unknown }[];
  fail?: Mishap;
  /** How many of the input tokens were read from, or written to, the cache. */
  cache?: { read?: number; write?: number };
}

export interface Bug {
  path: string;
  quote: string;
  title: string;
  line?: number;
  severity?: string;
  category?: string;
  verdict?: string;
  /** Reported even though the quote is not in the request. */
  invented?: boolean;
}

export interface Bill {
  /** Without the cached ones. */
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
}

export type Said =
  | { fail: 'overloaded' | 'invalid' | 'expired' | 'no-credit'; bill?: undefined }
  | { fail?: Mishap; text: string; toolCalls: { id: string; name: string; input: unknown }[]; bill: Bill };

/** Batch dollars per million tokens. A model that is not here is free on the services that take any name. */
export const TARIFF: Record<string, Bill> = {
  'claude-sonnet-5-5': { input: 1, output: 5, cacheRead: 0.05, cacheWrite: 1.25 },
  'claude-opus-5-5': { input: 2, output: 10, cacheRead: 0.1, cacheWrite: 2.5 },
  'claude-haiku-5-5': { input: 0.05, output: 0.25, cacheRead: 0.005, cacheWrite: 0.0625 },
  'claude-haiku-4-5': { input: 0.5, output: 2.5, cacheRead: 0.05, cacheWrite: 0.625 },
  'gpt-6.2-sol': { input: 1, output: 5, cacheRead: 0.05, cacheWrite: 1.25 },
  'gpt-6-luna': { input: 0.05, output: 0.25, cacheRead: 0.005, cacheWrite: 0.0625 },
  'gpt-5.4': { input: 1.25, output: 7.5, cacheRead: 0.13, cacheWrite: 1.25 },
  'text-embedding-3-small': { input: 0.01, output: 0, cacheRead: 0, cacheWrite: 0 },
};

const STEP_OF_FIELD = { findings: 'find', verdict: 'verify', edits: 'docs', content: 'tests', order: 'rank' } as const;

const tokensIn = (text: string) => Math.ceil(Buffer.byteLength(text) / 3.5);

/** The text of a string, or of the text parts in a list. */
export function plainText(content: Wire): string {
  if (!Array.isArray(content)) return content ?? '';
  return content.flatMap((part) => (typeof part === 'string' ? part : (part.text ?? []))).join('\n');
}

export function see(request: Omit<Seen, 'step' | 'path' | 'inputTokens'>): Seen {
  const fields = request.schema?.properties ?? {};
  return {
    ...request,
    step: Object.entries(STEP_OF_FIELD).find(([field]) => field in fields)?.[1] ?? 'custom',
    path: request.user.match(/^File: (.*)$/m)?.[1],
    inputTokens: tokensIn([request.system, request.user, ...request.toolResults].join('')),
  };
}

/** A schema and every schema inside it. */
export function subschemas(schema: Wire): Wire[] {
  if (!schema) return [];
  const inner = [schema.properties, schema.$defs, schema.anyOf, schema.allOf, schema.items && [schema.items]];
  return [schema, ...inner.flatMap((group) => Object.values(group ?? {}).flatMap(subschemas))];
}

/** What constrained decoding would make of `wanted`: fields that it lacks are filled in. */
function complete(wanted: Wire, schema: Wire, root: Wire): unknown {
  if (schema.$ref) return complete(wanted, root.$defs[schema.$ref.split('/').at(-1)], root);
  const kinds = (schema.anyOf ?? [schema]).flatMap((choice: Wire) => choice.type);
  if (wanted == null && kinds.includes('null')) return null;
  if (schema.anyOf) return complete(wanted, schema.anyOf[kinds[0] === 'null' ? 1 : 0], root);
  if (schema.properties) {
    const written = Object.keys(schema.properties).filter(
      (name) => schema.required?.includes(name) || wanted?.[name] !== undefined,
    );
    return Object.fromEntries(written.map((name) => [name, complete(wanted?.[name], schema.properties[name], root)]));
  }
  if (schema.items) return (wanted ?? []).map((entry: Wire) => complete(entry, schema.items, root));
  if (wanted !== undefined) return wanted;
  if (schema.enum) return schema.enum.includes('high') ? 'high' : schema.enum[0];
  return schema.const ?? { string: 'unscripted', boolean: true }[kinds[0] as string] ?? 1;
}

export function scriptedModel() {
  function byDefault({ step, path, user }: Seen) {
    const bugs = model.bugs.filter((bug) => bug.path === path);
    if (step === 'verify') {
      const verdict = bugs.find((bug) => user.includes(bug.title))?.verdict ?? 'confirmed';
      return { verdict, reason: 'The code shown does this.' };
    }
    if (step !== 'find') return undefined;
    const usual = { line: 1, severity: 'high', category: 'bug', explanation: 'It throws.', fix: 'Guard the call.' };
    const visible = bugs.filter((bug) => bug.invented || user.includes(bug.quote));
    return { findings: visible.map((bug) => ({ ...usual, ...bug })) };
  }

  function wording(request: Seen, move: Move) {
    if (move.fail === 'refusal' || (move.toolCalls && !move.text)) return '';
    if (move.fail === 'garbled') return 'Here is my answer, in prose.';
    const answer = move.answer ?? byDefault(request);
    const whole =
      move.text ??
      (request.schema ? JSON.stringify(complete(answer, request.schema, request.schema)) : String(answer ?? 'ok'));
    return move.fail === 'cut' ? whole.slice(0, whole.length >> 1) : whole;
  }

  const model = {
    /** Each is reported by a find request for its file that shows its quote. */
    bugs: [] as Bug[],
    /** Return nothing for the usual answer. */
    script: (_request: Seen): Move | undefined => undefined,
    /** Bills every answer at its request's output limit. */
    verbose: false,
    paid: [] as (Seen & { bill: Bill })[],

    get dollars() {
      const kinds = ['input', 'output', 'cacheRead', 'cacheWrite'] as const;
      const amounts = model.paid.flatMap(({ model: id, bill }) =>
        kinds.map((kind) => bill[kind] * (TARIFF[id]?.[kind] ?? 0)),
      );
      return amounts.reduce((total, amount) => total + amount, 0) / 1e6;
    },

    /** The files whose `step` was billed, once for each payment. */
    paidPaths(step: Seen['step'] = 'find') {
      return model.paid.flatMap((request) => (request.step === step ? [request.path] : [])).sort();
    },

    respond(request: Seen): Said {
      const move = model.script(request) ?? {};
      const { fail, cache: { read = 0, write = 0 } = {} } = move;
      if (fail === 'overloaded' || fail === 'invalid' || fail === 'expired' || fail === 'no-credit') return { fail };
      const text = wording(request, move);
      const limit = request.maxTokens ?? 16_000;
      const output = model.verbose || fail === 'cut' ? limit : Math.min(limit, tokensIn(text));
      const bill = { input: request.inputTokens - read - write, output, cacheRead: read, cacheWrite: write };
      model.paid.push({ ...request, bill });
      const toolCalls = (move.toolCalls ?? []).map((call, at) => ({ id: `call_${model.paid.length}_${at}`, ...call }));
      return { fail, text, toolCalls, bill };
    },
  };
  return model;
}

export type ScriptedModel = ReturnType<typeof scriptedModel>;

/** A batch at a stand-in, with the levers that a test may pull. */
export interface HeldBatch {
  id: string;
  requests: Seen[];
  ended: boolean;
  /** Answers every request. Does nothing once the batch has ended. */
  end(): void;
  /** OpenAI's family only: fails the whole batch, as with `token_limit_exceeded`. */
  fail(code: string): void;
  /** From now on the provider answers 404. */
  lose(): void;
}

export interface StandInOptions {
  model: ScriptedModel;
  now?: () => number;
  /** Pass one list to several stand-ins to see all batches in order. */
  batches?: HeldBatch[];
}

/** Newest first, after the entry that `cursor` names. */
export function pageOf<Entry extends { id: string }>(entries: Entry[], url: URL, cursor: string) {
  const newest = entries.toReversed();
  const start = newest.findIndex(({ id }) => id === url.searchParams.get(cursor)) + 1;
  const end = start + Math.min(100, Number(url.searchParams.get('limit') ?? 20));
  const data = newest.slice(start, end);
  return { data, has_more: end < newest.length, first_id: data[0]?.id ?? null, last_id: data.at(-1)?.id ?? null };
}

/** Providers promise no order, so the stand-ins never keep it. */
export const jsonLines = (lines: unknown[]) =>
  lines
    .map((line) => `${JSON.stringify(line)}\n`)
    .reverse()
    .join('');
