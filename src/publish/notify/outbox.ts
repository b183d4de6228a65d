import * as z from 'zod';
import { digest } from '../../basics/hash.js';
import { DAY } from '../../basics/time.js';
import type { NotifySettings } from '../../config/settings.js';
import type { Report } from '../report.js';
import { including, noticeOf, noticeSchema, type Origin } from './notice.js';

/** For each receiver. When it stays down, the oldest notices make way. */
const MOST_WAITING = 20;

/** Notices that have not been delivered yet. */
export const outboxSchema = z.object({
  waiting: z
    .array(
      z.object({
        /** The `webhook-id` of every attempt. */
        id: z.string().regex(/^msg_[0-9a-f]+$/),
        /** Picks one of today's `notify` entries, so that the state cannot choose where a notice goes. */
        receiver: z.string(),
        notice: noticeSchema,
      }),
    )
    .default([]),
  /** What collects did while work was still pending. The next notice includes it. */
  untold: noticeSchema.shape.data.optional(),
  /** The failure last told of. */
  failure: z.object({ code: z.string(), at: z.number() }).optional(),
});

export type Outbox = z.infer<typeof outboxSchema>;

export function receiverOf(entry: NotifySettings): string {
  return digest('slackUrlEnv' in entry ? `slack ${entry.slackUrlEnv}` : `webhook ${entry.webhookUrlEnv}`);
}

/** Adds a notice for each receiver if the run finished work or failed. A failure that lasts is told once a day. */
export function queueNotices(
  outbox: Outbox,
  notify: NotifySettings[],
  report: Report,
  origin: Origin | undefined,
  now: number,
): void {
  if (notify.length === 0) return;
  if (report.status === 'failed') {
    const code = report.error?.code ?? 'internal';
    const isRepeat = outbox.failure?.code === code && now - outbox.failure.at < DAY;
    if (isRepeat && report.finished === 0) return;
    outbox.failure = { code, at: now };
  } else if (report.status === 'done') {
    delete outbox.failure;
  } else if (report.status !== 'pending' || report.finished + report.cost === 0) {
    return;
  }
  const notice = including(noticeOf(report, origin, now), outbox.untold);
  // An output is told of at once, since only the run that wrote it has the file.
  if (report.status === 'pending' && report.files.length === 0) {
    outbox.untold = { ...notice.data, findings: [] };
    return;
  }
  delete outbox.untold;
  for (const receiver of new Set(notify.map(receiverOf))) {
    const id = `msg_${digest(JSON.stringify([receiver, notice]), 32)}`;
    const own = [...outbox.waiting.filter((each) => each.receiver === receiver), { id, receiver, notice }];
    outbox.waiting = [...outbox.waiting.filter((each) => each.receiver !== receiver), ...own.slice(-MOST_WAITING)];
  }
}
