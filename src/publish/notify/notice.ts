import * as z from 'zod';
import { clip, oneLine } from '../../basics/plain-text.js';
import type { Report } from '../report.js';

/** Of each list in a notice. Its counts tell of the rest. */
const MOST_LISTED = 20;

/** The webhook's body. Receivers depend on it, so it only grows. */
export const noticeSchema = z.object({
  type: z.enum(['run.finished', 'run.failed']),
  timestamp: z.string(),
  data: z.object({
    repository: z.string().optional(),
    url: z.string().optional(),
    status: z.string(),
    sample: z.boolean(),
    cost: z.number(),
    counts: z.object({ finished: z.int(), failed: z.int(), findings: z.int(), deferred: z.int() }),
    findings: z.array(
      z.object({ job: z.string(), path: z.string(), line: z.int(), severity: z.string(), title: z.string() }),
    ),
    failed: z.array(z.object({ job: z.string(), path: z.string(), reason: z.string() })),
    issues: z.array(z.string()),
    pullRequests: z.array(z.string()),
    files: z.array(z.string()),
    error: z.object({ code: z.string(), message: z.string() }).optional(),
  }),
});

export type Notice = z.infer<typeof noticeSchema>;

/** Names the repository and links to the run. */
export interface Origin {
  name: string;
  url?: string;
}

/** What to say about a run. It quotes no code, and nothing of the findings that the report withholds. */
export function noticeOf(report: Report, origin: Origin | undefined, now: number): Notice {
  const { status, sample, cost, finished, failed, findings, deferred, error } = report;
  return {
    type: status === 'failed' ? 'run.failed' : 'run.finished',
    timestamp: new Date(now).toISOString(),
    data: {
      repository: origin?.name,
      url: origin?.url,
      status,
      sample,
      cost,
      counts: { finished, failed: failed.length, findings: findings.length, deferred: deferred.length },
      findings: first(findings).map(({ job, path, line, severity, title }) => {
        return { job, path: short(path), line, severity, title: short(title) };
      }),
      failed: first(failed).map(({ job, path, reason }) => ({ job, path: short(path), reason })),
      issues: first(report.issues),
      pullRequests: first(report.pullRequests),
      files: first(report.files),
      error: error && { code: error.code, message: short(error.message, 1000) },
    },
  };
}

/** The notice, with the work of earlier runs that nobody was told of. What is still open is as it stands now. */
export function including(notice: Notice, earlier: Notice['data'] | undefined): Notice {
  if (!earlier) return notice;
  const { data } = notice;
  const joined = (key: 'issues' | 'pullRequests' | 'files'): string[] =>
    first([...new Set([...earlier[key], ...data[key]])]);
  const sum = (key: 'finished' | 'failed'): number => earlier.counts[key] + data.counts[key];
  return {
    ...notice,
    data: {
      ...data,
      cost: Number((earlier.cost + data.cost).toFixed(6)),
      counts: { ...data.counts, finished: sum('finished'), failed: sum('failed') },
      failed: first([...earlier.failed, ...data.failed]),
      issues: joined('issues'),
      pullRequests: joined('pullRequests'),
      files: joined('files'),
    },
  };
}

function first<Item>(items: Item[]): Item[] {
  return items.slice(0, MOST_LISTED);
}

function short(text: string, limit = 300): string {
  return clip(oneLine(text), limit);
}
