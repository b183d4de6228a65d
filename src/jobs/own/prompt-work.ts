import { digest } from '../../basics/hash.js';
import { count } from '../../basics/plain-text.js';
import { type Cell, isBlank } from '../../tables/table.js';
import { answerTable } from './answer-table.js';
import { type Input, loadInput } from './input.js';
import { fieldsOf, formatOf } from './json-schema.js';
import { baseOf, loadPrompt, questionRecipe, warnOfDoubledBraces } from './prompts.js';
import { hashIn } from './sheets.js';
import { compileTemplate, fill, namesIn, promptText } from './template.js';
import { badJob, indexRows, type Setup, type Work } from './work.js';

/** One question for each row. A row is known by the cells that its prompt uses, so its other cells may change. */
export async function promptWork(setup: Setup): Promise<Work> {
  const { settings, sheet } = setup;
  const prompt = await loadPrompt(setup);
  if (!prompt)
    throw badJob(settings, 'it asks nothing. Give it "prompt", "prompt-file", "reduce", "rank" or "module".');
  const base = baseOf(setup);
  const question = { ...base, ...(await formatOf(settings, base.model)) };
  const input = await loadInput(setup, namesIn(prompt));
  const template = compileTemplate(prompt, input.columns, `The prompt of job "${settings.name}"`);
  const used = [...new Set(template.columns)];
  warnOfDoubledBraces(prompt, input.columns, setup);
  warnOfBlanks(input, used, setup);
  const rows = indexRows(
    input.rows.map((row) => digest(JSON.stringify(used.map((column) => promptText(row[column]))))),
  );

  return {
    recipe: questionRecipe(
      setup,
      template.texts,
      template.columns.map((column) => used.indexOf(column)),
    ),
    reuses: 'answer',
    size: rows.hashes.length,
    take: rows.take,
    hashesOf: rows.hashesOf,
    has: rows.has,
    nameOf: ({ key }) => rows.with(hashIn(key), input.nameOf),
    async run({ key }, steps) {
      const user = rows.with(hashIn(key), (row) => fill(template, input.rows[row] ?? []));
      if (user === undefined) return {};
      // Providers refuse a message with nothing in it.
      if (!user.trim()) return { error: 'not asked: the row is empty' };
      return { answer: JSON.stringify(await steps.ask('answer', { ...question, user })) };
    },
    outputs: () => [answerTable(setup, input, rows.hashesOf(sheet.limit), fieldsOf(settings))],
  };
}

/** A line of totals or units looks like any row, but for having nothing to ask about. */
function warnOfBlanks({ rows, nameOf }: Input, used: number[], { settings, context }: Setup): void {
  const prompt = `The prompt of job "${settings.name}"`;
  const hasNothing = (row: Cell[]): boolean => used.every((column) => isBlank(row[column]));
  const blanks = rows.filter(hasNothing).length;
  if (used.length === 0) {
    context.warn(`${prompt} names no {column}, so every row gets the same answer.`);
  } else if (blanks > 0) {
    context.warn(
      `${prompt} gets only empty cells from ${count(blanks, 'row')}, first ${nameOf(rows.findIndex(hasNothing))}.`,
    );
  }
}
