import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { artifactStore, runStartedAt } from '../../src/stores/artifact.js';
import { labelled } from '../../src/stores/shelf.js';
import { artifactsStandIn } from '../support/artifacts.js';
import { fakeClock } from '../support/clock.js';
import { scratchFolder } from '../support/git.js';
import { startServer } from '../support/http.js';

// The artifact library logs every step.
beforeEach(() => void vi.spyOn(process.stdout, 'write').mockReturnValue(true));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function setUp() {
  const clock = fakeClock();
  const artifacts = artifactsStandIn({ now: clock.now });
  const server = await startServer([artifacts.service]);
  onTestFinished(server.close);
  const github = { apiUrl: server.origin, token: 'token', owner: 'acme', repo: 'app' };
  function storeIn(run = artifacts.startRun()) {
    const store = artifactStore({
      github,
      branch: 'main',
      name: 'state',
      runId: run.id,
      tempDir: scratchFolder(),
      clock,
    });
    const save = (text: string) => {
      for (const [name, value] of Object.entries(artifacts.env(server.origin, run))) vi.stubEnv(name, value);
      return store.save(Buffer.from(text));
    };
    return { store, run, save, load: async () => (await store.load())?.toString() };
  }
  const plant = (text: string, sequence: number, origin = {}, name = 'state-a') =>
    artifacts.put(artifacts.startRun(origin), name, labelled(sequence, Buffer.from(text)));
  return { clock, artifacts, server, github, storeIn, plant };
}

test('every save leaves a whole copy, the last of one second wins, and a run leaves one artifact', async () => {
  const { artifacts, server, storeIn } = await setUp();
  const first = storeIn();
  expect(await first.load()).toBeUndefined();
  await first.save('one');
  await first.save('two');
  let inTheGap: string | undefined;
  server.once(/CreateArtifact/, async (act) => {
    inTheGap = await storeIn().load();
    return act();
  });
  await first.save('three');
  expect([inTheGap, await storeIn().load()]).toEqual(['two', 'three']);

  await first.store.close();
  expect(artifacts.live()).toHaveLength(1);
  const laterStep = storeIn(first.run);
  expect(await laterStep.load()).toBe('three');
  await laterStep.save('four');
  expect(await storeIn().load()).toBe('four');
});

test.each([{ fromFork: true }, { branch: 'feature' }, { event: 'issue_comment' }, { event: 'workflow_run' }])(
  'state from %o is never downloaded, and is no rival',
  async (origin) => {
    const { clock, server, storeIn, plant } = await setUp();
    plant('ours', 1);
    clock.pass(1);
    const { id } = plant('poison', 9, origin);
    const { load, save } = storeIn();
    expect(await load()).toBe('ours');
    plant('poison', 10, origin);
    await save('next');
    expect(server.calls.filter(({ line }) => line.includes(String(id)))).toEqual([]);
  },
);

test('the newest is found past the first page, in few calls', async () => {
  const { clock, server, storeIn, plant } = await setUp();
  for (let sequence = 1; sequence <= 130; sequence++) {
    clock.pass(1);
    plant(`save ${sequence}`, sequence);
  }
  expect(await storeIn().load()).toBe('save 130');
  expect(server.calls).toHaveLength(7);
});

test.each([
  ['does not match its digest', Buffer.from('offpeak save 2\ntampered'), false],
  ['Offpeak did not write it', Buffer.from('PK'), true],
  ['larger than 50 MB', Buffer.alloc(50_000_100), true],
])('an artifact that is refused (%s) is not passed over for an older one', async (why, bytes, hasRightDigest) => {
  const { clock, artifacts, storeIn, plant } = await setUp();
  plant('old', 1);
  clock.pass(1);
  const artifact = artifacts.put(artifacts.startRun(), 'state-b', bytes);
  if (!hasRightDigest) artifact.digest = `sha256:${'0'.repeat(64)}`;
  const message = expect.stringMatching(new RegExp(`${why}.*To start afresh`));
  await expect(storeIn().load()).rejects.toMatchObject({ code: 'state-damaged', message });
});

test('a run stops when another has saved since it read', async () => {
  const { storeIn } = await setUp();
  const [slow, quick] = [storeIn(), storeIn()];
  await Promise.all([slow.load(), quick.load()]);
  await quick.save('quick');
  await expect(slow.save('slow')).rejects.toMatchObject({ code: 'state-conflict' });
  expect(await storeIn().load()).toBe('quick');
});

test('a run that is overtaken during its first upload takes that upload back', async () => {
  const { artifacts, server, storeIn, plant } = await setUp();
  const { load, save } = storeIn();
  await load();
  server.once(/CreateArtifact/, (act) => plant('rival', 1) && act());
  await expect(save('ours')).rejects.toMatchObject({ code: 'state-conflict' });
  expect(artifacts.live().map(({ bytes }) => String(bytes))).toEqual(['offpeak save 1\nrival']);
});

test('an upload whose last reply is lost is made again, and is not taken for a rival', async () => {
  const { server, storeIn } = await setUp();
  const { load, save } = storeIn();
  await load();
  server.once(/FinalizeArtifact/, (act) => act().then(() => 'drop' as const));
  await save('one');
  await save('two');
  expect(await storeIn().load()).toBe('two');
});

test.each([0, 1, 2])('upload %i breaks off and burns its name, and the run goes on with the spare', async (nth) => {
  const { artifacts, server, storeIn } = await setUp();
  const { store, load, save } = storeIn();
  await load();
  for (const [index, text] of ['one', 'two', 'three', 'four'].entries()) {
    if (index === nth) server.once(/FinalizeArtifact/, () => ({ status: 403, body: { msg: 'Forbidden' } }));
    await save(text);
    expect(await storeIn().load()).toBe(text);
  }
  await store.close();
  expect(artifacts.live()).toHaveLength(1);
});

test('an upload that has been failing for over a minute is not begun again', async () => {
  const { clock, server, storeIn } = await setUp();
  const { load, save } = storeIn();
  await load();
  server.once(/CreateArtifact/, () => {
    clock.pass(0.02);
    return 'drop';
  });
  await expect(save('one')).rejects.toMatchObject({ code: 'state-unreachable' });
});

test('a full quota is reported, and leaves the earlier save', async () => {
  const { server, storeIn } = await setUp();
  const { store, load, save } = storeIn();
  await load();
  await save('one');
  for (const _ of [1, 2, 3])
    server.once(/CreateArtifact/, () => ({ status: 403, body: { msg: 'insufficient usage' } }));
  await expect(save('two')).rejects.toMatchObject({
    code: 'state-unreachable',
    message: expect.stringMatching(/quota/),
  });
  await store.close();
  expect(await storeIn().load()).toBe('one');
});

test('reads ride out a 5xx and a rate limit, but an outage or a refusal never looks like no state', async () => {
  const { clock, server, storeIn, plant } = await setUp();
  plant('ours', 1);
  const waits: number[] = [];
  clock.onSleep = (wait) => waits.push(wait);
  server.once(/runs/, () => ({ status: 502 }));
  server.once(/zip/, () => ({ status: 403, headers: { 'retry-after': '7' } }));
  expect([await storeIn().load(), waits]).toEqual(['ours', [1000, 7000]]);

  for (const _ of [1, 2, 3, 4]) server.once(/runs/, () => ({ status: 500 }));
  await expect(storeIn().load()).rejects.toMatchObject({ code: 'state-unreachable' });
  server.once(/runs/, () => ({ status: 403, body: { message: 'Resource not accessible by integration' } }));
  const message = expect.stringContaining('actions: read');
  await expect(storeIn().load()).rejects.toMatchObject({ code: 'missing-permission', message });
});

test('state is refreshed sooner where artifacts are kept for only a few days', async () => {
  const { clock, storeIn, plant } = await setUp();
  plant('ours', 1).expiresAt = clock.now() + 2 * 86_400_000;
  const { store, load } = storeIn();
  await load();
  expect(store.refreshAfter).toBe(12 * 3_600_000);
});

test('a re-run learns when its first attempt began', async () => {
  const { artifacts, github } = await setUp();
  const run = artifacts.startRun();
  expect(await runStartedAt(github, run.id)).toBe(run.createdAt - (run.createdAt % 1000));
});

test('of two runs whose first saves cross, the earlier goes on once the later has taken its own back', async () => {
  const { clock, artifacts, server, storeIn, plant } = await setUp();
  const { load, save } = storeIn();
  await load();
  server.once(/FinalizeArtifact/, async (act) => {
    const reply = await act();
    clock.pass(0.001);
    const rival = plant('rival', 1);
    clock.onSleep = () => artifacts.remove((each) => each === rival);
    return reply;
  });
  await save('ours');
  expect(await storeIn().load()).toBe('ours');
});

test('a run that has saved is not stopped by a late starter that takes its save back', async () => {
  const { clock, artifacts, storeIn, plant } = await setUp();
  const { load, save } = storeIn();
  await load();
  await save('intent');
  clock.pass(0.001);
  const rival = plant('rival', 1);
  clock.onSleep = () => artifacts.remove((each) => each === rival);
  await save('id');
  expect(await storeIn().load()).toBe('id');

  plant('successor', 3);
  await expect(save('more')).rejects.toMatchObject({ code: 'state-conflict' });
});

test('a re-run is a loss from the last copy that stands until it began again', async () => {
  const { clock, artifacts, storeIn, plant } = await setUp();
  const inSeconds = (time: number) => time - (time % 1000);
  const runs = [{}, { branch: 'feature' }, { event: 'pull_request' }].map((origin) => artifacts.startRun(origin));
  clock.pass(1);
  const since = inSeconds(plant('stands', 1).createdAt);
  clock.pass(1);
  const [until] = runs.map((run) => inSeconds(artifacts.rerun(run).startedAt));
  clock.pass(1);
  plant('later', 2);
  const { store } = storeIn();
  await store.load();
  expect([await store.losses?.(0), await store.losses?.(until)]).toEqual([[{ since, until }], []]);
  artifacts.rerun(runs[0]);
  expect(await store.losses?.(0)).toMatchObject([{ since: inSeconds(runs[0].createdAt) }]);
});
