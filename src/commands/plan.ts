import { mkdir, open } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import type { Want } from '../engine/asking.js';
import { costOf, INTERACTIVE_FACTOR, likelyUsage, rounded } from '../engine/money.js';
import { groupBy } from '../engine/packing.js';
import type { Round } from '../engine/round.js';
import { emptyReport, type Plan } from '../publish/report.js';
import { checkRound, checkSetUp } from './approval.js';
import { assembleCrew, nameOf } from './crew.js';
import { gatherWork } from './gathering.js';
import type { Host, PlanOptions } from './host.js';
import { deferredOf } from './standing.js';
import { engineFor } from './wiring.js';
import { openWorkspace, type Workspace } from './workspace.js';

const WRITE_LENGTH = 1 << 20;

/** What a submit would send now. It needs no key, calls no provider, and saves nothing. */
export async function plan(host: Host, { out }: PlanOptions = {}): Promise<Plan> {
  const workspace = await openWorkspace(host, emptyReport('submit'), true);
  try {
    checkSetUp(workspace);
    const crew = await assembleCrew(workspace, host.settings.chosen);
    await gatherWork(workspace, crew);
    const engine = engineFor(workspace, crew, async () => {});
    const round = await engine.play();
    engine.close();
    if (engine.errors[0]) throw engine.errors[0];
    checkRound(workspace, crew, round);

    const { jobs, skipped, failed, warnings, sample } = workspace.report;
    const cost = estimate(round.chosen);
    return {
      status: 'planned',
      jobs,
      requests: round.chosen.map(({ id, item, model, bytes, maxTokens }) => ({
        customId: id,
        ...nameOf(crew, item),
        model: model.id,
        inputTokens: likelyUsage(bytes, maxTokens).input,
      })),
      skipped,
      failed,
      deferred: deferredOf(workspace.keeper.state.ledger, crew),
      cost,
      total: totalOf(round, cost, host.settings.maxCost),
      maxCost: host.settings.maxCost,
      files: out === undefined ? [] : await writeRequests(workspace, round.chosen, out),
      warnings,
      sample,
    };
  } finally {
    await workspace.close();
  }
}

function estimate(wants: Want[]): Plan['cost'] {
  let expected = 0;
  let ceiling = 0;
  for (const want of wants) {
    expected += costOf(likelyUsage(want.bytes, want.maxTokens), want.model.price);
    ceiling += want.ceiling;
  }
  return {
    expected: rounded(expected),
    ceiling: rounded(ceiling),
    interactive: rounded(expected * INTERACTIVE_FACTOR),
  };
}

function totalOf({ chosen, waiting }: Round, cost: Plan['cost'], maxCost: number): Plan['total'] {
  const ceiling = rounded(cost.ceiling + waiting.ceiling);
  const isSplit = waiting.requests > 0 && maxCost > 0;
  return {
    requests: chosen.length + waiting.requests,
    expected: rounded(cost.expected + waiting.expected),
    ceiling,
    waves: isSplit ? Math.max(2, Math.ceil(ceiling / maxCost)) : Math.min(1, chosen.length),
  };
}

/** One file for each job, model and endpoint, since a provider's batch file may hold only one of the last two. */
async function writeRequests(workspace: Workspace, wants: Want[], out: string): Promise<string[]> {
  const { cwd } = workspace.host;
  const files: string[] = [];
  const kindOf = ({ item, model, endpoint }: Want): string => `${item.job} ${model.account} ${model.id} ${endpoint}`;
  try {
    await mkdir(resolve(cwd, out), { recursive: true });
    for (const group of groupBy(wants, kindOf).values()) {
      const stem = join(out, group[0].item.job.replace(/[^\w-]/g, '_'));
      let file = `${stem}.jsonl`;
      for (let nth = 2; files.includes(file); nth++) file = `${stem}.${nth}.jsonl`;
      await writeLines(workspace, group, resolve(cwd, file));
      files.push(file);
    }
  } catch (cause) {
    const message = `Cannot write the requests to ${out}: ${messageOf(cause)}. Choose another folder.`;
    throw new OffpeakError('output-failed', message, { cause });
  }
  return files;
}

async function writeLines({ models }: Workspace, wants: Want[], path: string): Promise<void> {
  const file = await open(path, 'w');
  try {
    let text = '';
    for (const want of wants) {
      const { id, model, endpoint, maxTokens } = want;
      text += `${models.line(model.account, { id, endpoint, maxTokens, body: want.body() }).trimEnd()}\n`;
      if (text.length < WRITE_LENGTH) continue;
      await file.writeFile(text);
      text = '';
    }
    await file.writeFile(text);
  } finally {
    await file.close();
  }
}
