import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR, systemClock } from '../../../src/basics/time.js';
import { checkNotify, deliverNotices } from '../../../src/publish/notify/deliver.js';
import { outboxSchema, queueNotices } from '../../../src/publish/notify/outbox.js';
import { emptyReport, type Report } from '../../../src/publish/report.js';
import { startServer } from '../../support/http.js';

const SECRET = `whsec_${Buffer.from('a key for this test alone').toString('base64')}`;
const SLACK = { slackUrlEnv: 'SLACK' };
const HOOK = { webhookUrlEnv: 'HOOK', secretEnv: 'SECRET' };
const DONE = { status: 'done', finished: 3, cost: 0.25 } as const;
const FAILED = { status: 'failed', error: { code: 'key-rejected', message: 'No.' } } as const;

async function receiver(notify = [SLACK, HOOK]) {
  const server = await startServer([() => ({ body: 'ok' })]);
  onTestFinished(server.close);
  const env = { SLACK: `${server.origin}/slack/private`, HOOK: `${server.origin}/hook/private`, SECRET };
  const site = {
    server,
    now: Date.now(),
    outbox: outboxSchema.parse({}),
    /** A run, after which the outbox is saved and loaded. */
    async run(report: Partial<Report> = {}, entries = notify) {
      queueNotices(site.outbox, entries, { ...emptyReport('collect'), ...report }, { name: 'acme/app' }, site.now);
      const warnings = await deliverNotices(site.outbox, entries, env, { ...systemClock, now: () => site.now });
      site.outbox = outboxSchema.parse(JSON.parse(JSON.stringify(site.outbox)));
      return warnings;
    },
  };
  return site;
}

test('a finished run is told once to each receiver, and the webhook verifies', async () => {
  const site = await receiver();
  for (const status of ['submitted', 'done', 'pending', 'idle', 'planned'] as const)
    await site.run({ ...DONE, status });
  const [slack, hook, ...others] = site.server.calls;
  expect(others).toEqual([]);
  expect(slack.json().text).toBe('Offpeak finished 3 items in acme/app\n$0.25 billed');
  expect(new Webhook(SECRET).verify(String(hook.body), hook.headers as Record<string, string>)).toMatchObject({
    type: 'run.finished',
    data: { repository: 'acme/app', cost: 0.25, counts: { finished: 3 } },
  });
});

test.each([{ status: 500 }, { status: 302, headers: { location: '/elsewhere' } }, 'drop' as const])(
  'after %j the next collect sends the same id, and no secret is kept or shown',
  async (fault) => {
    const site = await receiver();
    site.server.once(/hook/, () => fault);
    const warnings = await site.run(DONE);
    expect(warnings).toEqual([expect.stringContaining('Could not notify HOOK')]);
    expect(JSON.stringify([warnings, site.outbox])).not.toMatch(/private|127\.0|whsec/);
    site.now += HOUR;
    await site.run();
    await site.run();
    const [, first, second, ...others] = site.server.calls;
    expect([second.headers['webhook-id'], String(second.body), others]).toEqual([
      first.headers['webhook-id'],
      String(first.body),
      [],
    ]);
    expect(Number(second.headers['webhook-timestamp']) - Number(first.headers['webhook-timestamp'])).toBe(3600);
  },
);

test('a notice covers the collects before it, and an output is told of while other work is pending', async () => {
  const site = await receiver([HOOK]);
  const failed = [{ job: 'triage', path: 't.csv #1', reason: 'refused', message: 'No.' }];
  await site.run({ status: 'pending', finished: 999, cost: 0.1, failed });
  await site.run({ status: 'pending' });
  await site.run({ status: 'pending', finished: 1, cost: 0.2, files: ['out/triage.csv'] });
  await site.run(DONE);
  expect(site.server.calls.map((call) => call.json().data)).toMatchObject([
    { status: 'pending', cost: 0.3, counts: { finished: 1000, failed: 1 }, failed: [{ path: 't.csv #1' }] },
    { status: 'done', cost: 0.25, counts: { finished: 3, failed: 0 }, files: [] },
  ]);
});

test('a notice that the receiver objects to holds up no later one', async () => {
  const site = await receiver([HOOK]);
  for (const report of [FAILED, DONE]) {
    site.server.once(/hook/, () => ({ status: 422 }));
    await site.run(report);
  }
  expect(site.server.calls.map((call) => call.json().type)).toEqual(['run.failed', 'run.failed', 'run.finished']);
  expect(site.outbox.waiting.map(({ notice }) => notice.type)).toEqual(['run.failed']);
});

test('a failure that lasts is told once a day', async () => {
  const site = await receiver([HOOK]);
  for (let hour = 0; hour <= 24; hour += 2, site.now += 2 * HOUR) await site.run(FAILED);
  expect(site.server.calls.map((call) => call.json().type)).toEqual(['run.failed', 'run.failed']);
});

test('the outbox is bounded in size and in time, and forgets a receiver that was removed', async () => {
  const site = await receiver([HOOK]);
  site.server.close();
  for (let run = 0; run < 25; run++, site.now += 1) await site.run(DONE);
  expect(site.outbox.waiting).toHaveLength(20);
  site.now += 7 * DAY;
  expect((await site.run(DONE))[0]).toContain('Gave up on 19 notifications');
  await site.run({}, []);
  expect(site.outbox.waiting).toEqual([]);
});

test("a model's words can neither mention nor link in Slack, and nothing withheld or quoted is sent", async () => {
  const site = await receiver();
  const finding = {
    id: 'a',
    job: 'review',
    path: 'a.ts',
    line: 1,
    severity: 'high',
    category: 'bug',
    quote: 'CODE',
    explanation: '',
    fix: '',
  } as const;
  await site.run({ ...DONE, withheld: 7, findings: [{ ...finding, title: '<!channel>\n& https://example.com' }] });
  const [slack, hook] = site.server.calls;
  expect(slack.json()).toMatchObject({
    mrkdwn: false,
    text: expect.stringContaining('&lt;!channel&gt; &amp; https:\u200b//'),
  });
  expect(String(hook.body)).not.toMatch(/CODE|withheld/);
});

test.each([
  [{ SECRET }, /HOOK, which is not set/],
  [{ HOOK: 'private', SECRET }, /HOOK should hold an http/],
  [{ HOOK: 'http://127.0.0.1/', SECRET: 'private words' }, /SECRET should hold a Standard Webhooks secret/],
])('a wrong variable is named, and its value is not (%#)', (env, message) => {
  expect(() => checkNotify([HOOK], env)).toThrow(message);
  expect(() => checkNotify([HOOK], env)).not.toThrow(/private/);
});
