import { chunked, widthFor } from './chunks.js';

/** Makes one answer of rows, or of earlier answers. */
export type Fold = (step: string, items: string[], arePartial: boolean) => Promise<unknown>;

/** Folds the rows as a tree: `width` of them to a request, then those answers likewise, until one is left. */
export async function reduceRows(rows: string[], width: number, fold: Fold): Promise<unknown> {
  let answers = await Promise.all(chunked(rows, width).map((chunk, at) => fold(`1.${at}`, chunk, false)));
  for (let round = 2; answers.length > 1; round++) {
    const chunks = chunked(
      answers,
      widthFor(answers, (answer) => asText(answer).length, width),
    );
    answers = await Promise.all(
      chunks.map((chunk, at) => (chunk.length === 1 ? chunk[0] : fold(`${round}.${at}`, chunk.map(asText), true))),
    );
  }
  return answers[0];
}

function asText(answer: unknown): string {
  return typeof answer === 'string' ? answer : JSON.stringify(answer);
}
