// Reads a set of buggy and fixed files, and where each defect is.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffArrays } from 'diff';
import glob from 'fast-glob';
import * as z from 'zod';

const labelsSchema = z.record(z.string(), z.object({ lines: z.array(z.int().positive()).min(1) }));

/** The lines that count as each buggy file's defect, by path. */
export function readDefects(folder) {
  const [buggy, fixed] = ['buggy', 'fixed'].map((side) => glob.sync('**', { cwd: join(folder, side), dot: true }));
  if (buggy.length === 0) throw new Error(`${join(folder, 'buggy')} has no files. See bench/quality/README.md.`);
  const labels = readLabels(join(folder, 'labels.json'));
  const unpaired = [...buggy, ...fixed, ...Object.keys(labels)].find(
    (path) => !buggy.includes(path) || !fixed.includes(path),
  );
  if (unpaired) throw new Error(`${unpaired} must be in both buggy/ and fixed/ of ${folder}.`);

  return new Map(
    buggy.sort().map((path) => {
      const [before, after] = ['buggy', 'fixed'].map((side) => readFileSync(join(folder, side, path), 'utf8'));
      const mended = mendedLines(before.split(/\r?\n/), after.split(/\r?\n/));
      if (mended.length === 0) throw new Error(`${path} is the same in buggy/ and fixed/. Move it to context/.`);
      return [path, labels[path]?.lines ?? mended];
    }),
  );
}

function readLabels(file) {
  if (!existsSync(file)) return {};
  try {
    return labelsSchema.parse(JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')));
  } catch {
    throw new Error(`${file} must be JSON of the form { "path": { "lines": [12, 13] } }.`);
  }
}

/** The lines that the fix changes or removes, and those on either side of what it only adds. */
function mendedLines(before, after) {
  const lines = [];
  let line = 1;
  diffArrays(before, after).forEach(({ added, removed, count }, index, runs) => {
    if (removed) for (let step = 0; step < count; step++) lines.push(line + step);
    if (added && !runs[index - 1]?.removed) lines.push(line - 1, line);
    if (!added) line += count;
  });
  return lines;
}
