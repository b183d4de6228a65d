import { secretValues } from '../../source/redact.js';
import type { Repository } from '../../source/repository.js';
import { looksRandom } from '../../source/secrets/span.js';
import { readText, SIZE_LIMIT } from '../../source/sources.js';

const MOST_WORDS = 200;
const MOST_HITS = 200;

/**
 * The repository's secrets that a run's output may repeat. A failed assertion prints a value without the name that
 * gave it away, so they are looked for in the file under test, and in any file that has a random word of the output.
 */
export async function secretsBehind(
  output: string,
  repository: Repository,
  { commit, source }: { commit: string; source: string },
): Promise<string[]> {
  const words = [...new Set(output.match(/\w{8,200}/g))].filter(looksRandom).slice(0, MOST_WORDS);
  const hits = await repository.grep(commit, words, MOST_HITS);
  const values: string[] = [];
  for (const path of new Set([source, ...hits.map((hit) => hit.path)])) {
    const entry = await repository.entry(commit, path);
    const content = entry && (await readText(repository, { blob: entry.blob, commit }, SIZE_LIMIT));
    if (content && 'text' in content) values.push(...(await secretValues(content.text)));
  }
  return values;
}
