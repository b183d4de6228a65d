/** Every code, and who can put it right. `usage` is wrong set-up or input: the CLI exits with 2. */
export const ERROR_KINDS = {
  'bad-option': 'usage',
  'bad-config': 'usage',
  'bad-input': 'usage',
  'bad-module': 'usage',
  'missing-key': 'usage',
  'unknown-price': 'usage',
  'unusable-model': 'usage',
  'budget-too-small': 'usage',
  'no-repository': 'usage',
  'untrusted-event': 'usage',
  'state-key-needed': 'usage',
  'state-key-wrong': 'usage',
  'state-too-large': 'usage',
  'state-damaged': 'failure',
  'state-newer': 'failure',
  'state-conflict': 'failure',
  'state-unreachable': 'failure',
  'key-rejected': 'failure',
  'out-of-credit': 'failure',
  'provider-failed': 'failure',
  'all-failed': 'failure',
  'git-failed': 'failure',
  'github-failed': 'failure',
  'missing-permission': 'failure',
  'command-failed': 'failure',
  'output-failed': 'failure',
  internal: 'failure',
} as const;

export type ErrorCode = keyof typeof ERROR_KINDS;

/** An expected failure. Its message says what is wrong, where, and what to do. */
export class OffpeakError extends Error {
  override readonly name = 'OffpeakError';
  /** A stable name for the cause; docs/troubleshooting.md has a section for each. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as a report holds it. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

/** Whatever was thrown, without its stack. What was not expected is `internal`. */
export function failureOf(error: unknown): Failure {
  return { code: error instanceof OffpeakError ? error.code : 'internal', message: messageOf(error) };
}
