import type { SourceFile } from '../../source/repository.js';
import type { Fact } from './claims.js';

/** The secrets that were taken out of a file, as findings. */
export function leaksIn({ secrets }: SourceFile): Fact[] {
  return secrets.map(({ line, kind }) => ({
    line,
    severity: 'high',
    category: 'security',
    cwe: 'CWE-798',
    title: `A secret is committed: ${kind}`,
    explanation:
      'Anyone who can read the repository, or a clone of it, can use this secret. It was taken out before the file was sent to a model.',
    fix: 'Revoke it and issue a new one: deleting the line leaves it in the history. Read the new one from the environment or a secret store.',
  }));
}
