// Compares the reports on the buggy and the fixed files with the known defects.

function points({ path, line, quote }, defects) {
  const end = line + quote.split('\n').length;
  return defects.get(path)?.some((faulty) => line <= faulty && faulty < end) ?? false;
}

const nameOf = (side, { path, line, title }) => `${side}/${path}:${line} ${title}`;

/** An unsure finding gets no issue, so it counts neither for nor against. */
export function score(defects, { buggy, fixed }) {
  const [inBuggy, inFixed] = [buggy, fixed].map(({ findings }) => findings.filter(({ unsure }) => !unsure));
  const right = inBuggy.filter((finding) => points(finding, defects));
  const found = new Set(right.map(({ path }) => path));
  const findings = inBuggy.length + inFixed.length;
  return {
    findings,
    right: right.length,
    unsure: buggy.findings.length + fixed.findings.length - findings,
    precision: findings === 0 ? null : right.length / findings,
    recall: found.size / defects.size,
    cost: buggy.cost + fixed.cost,
    missed: [...defects.keys()].filter((path) => !found.has(path)),
    wrong: [
      ...inBuggy.filter((finding) => !right.includes(finding)).map((finding) => nameOf('buggy', finding)),
      ...inFixed.map((finding) => nameOf('fixed', finding)),
    ],
    failed: Object.entries({ buggy, fixed }).flatMap(([side, { failed }]) =>
      failed.map(({ path, reason }) => `${side}/${path} ${reason}`),
    ),
  };
}

const percent = (share) => (share === null ? '-' : `${Math.round(share * 100)}%`);

export function render({ defects, model, without, with: verified }) {
  const rounds = Object.entries({ 'Without the second round': without, 'With the second round': verified });
  const rows = rounds.map(([name, { findings, right, unsure, precision, recall, cost }]) => [
    name,
    ...[findings, right, unsure, percent(precision), percent(recall), `$${cost.toFixed(4)}`].map(String),
  ]);
  const table = [['', 'Findings', 'Right', 'Unsure', 'Precision', 'Recall', 'Cost'], ...rows].map(
    ([name, ...cells]) => name.padEnd(24) + cells.map((cell) => cell.padStart(11)).join(''),
  );
  const details = rounds.flatMap(([name, result]) => {
    const lines = ['missed', 'wrong', 'failed'].flatMap((kind) => result[kind].map((text) => `  ${kind}: ${text}`));
    return lines.length > 0 ? ['', name, ...lines] : [];
  });
  const heading = `Buggy files: ${defects}, each with its fixed version. Model: ${model}.`;
  return [heading, '', ...table, ...details].map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}
