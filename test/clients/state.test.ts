import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ask, BOTH, benchFor, CREATE, errorOf, numbered, POLL, QUICK } from './bench.js';

const pathIn = (folder: string, ending: string) =>
  join(folder, fs.readdirSync(folder).find((name) => name.endsWith(ending)) ?? 'missing');
const logIn = (stateDir: string) => pathIn(pathIn(stateDir, '.answers'), '.log');

async function runOnce(bench, texts: string[], options = {}) {
  const client = bench.client({ stateDir: bench.stateDir, ...options });
  try {
    return await Promise.all(texts.map((text) => ask(client, text)));
  } finally {
    await client.close();
  }
}

describe.concurrent.for(BOTH)('%s', (vendor) => {
  test('a second run replays its answers, each sample too, and pays for the rest', async (context) => {
    const bench = await benchFor(vendor, context);
    let count = 0;
    bench.model.script = ({ user }) => ({ answer: `${user}é${++count}` });
    const first = await runOnce(bench, ['a', 'a', 'b']);
    const client = bench.client({ stateDir: bench.stateDir });
    const second = await Promise.all(['a', 'a', 'b', 'a', 'c'].map((text) => ask(client, text)));
    expect(second).toEqual([...first, 'aé4', 'cé5']);
    expect([bench.sizes(), client.usage.replayed]).toEqual([[3, 2], 3]);
    await client.close();
    const callsBefore = bench.server.calls.length;
    expect(await runOnce(bench, ['c'], { maxCost: 0 })).toEqual(['cé5']);
    expect(bench.server.calls).toHaveLength(callsBefore);
  });

  test('a program that is killed again and again pays once, and at last exits by itself', async (context) => {
    const bench = await benchFor(vendor, context);
    const program = `import { ${bench.Client.name} as Client } from 'offpeak/${vendor}';
      const client = new Client(${JSON.stringify({ ...QUICK, batchSize: 2, stateDir: 'state' })});
      ${ask}
      const chain = async (text) => ask(client, (await ask(client, text)) + 'x');
      console.log(JSON.stringify(await Promise.all(['a', 'b', 'c', 'c'].map(chain))));`;
    const moments = [
      [CREATE, 'after'],
      [/(content|results)$/, 'after'],
      [CREATE, 'before'],
    ] as const;
    for (const [moment, when] of moments) {
      const { child, ended } = bench.start(program);
      bench.server.once(moment, async (act) => {
        if (when === 'after') await act();
        child.kill('SIGKILL');
        return ended.then(() => 'drop');
      });
      expect(await ended).toEqual({ code: null, stdout: '', stderr: '' });
    }
    expect(await bench.start(program).ended).toEqual({ code: 0, stdout: '["AX","BX","CX","CX"]\n', stderr: '' });
    expect(bench.paid()).toEqual(['Ax', 'Bx', 'Cx', 'Cx', 'a', 'b', 'c', 'c']);
  });
});

describe.concurrent('state', () => {
  test('a relative stateDir stays where it was when the program changes directory', async (context) => {
    const bench = await benchFor('openai', context);
    fs.mkdirSync(join(bench.folder, 'elsewhere'));
    const program = `import { BatchOpenAI } from 'offpeak/openai';
    const client = new BatchOpenAI(${JSON.stringify({ ...QUICK, stateDir: 'state' })});
    ${ask}
    await ask(client, 'a');
    process.chdir('elsewhere');
    console.log(await ask(client, 'b'));
    await client.close();`;
    expect(await bench.start(program).ended).toEqual({ code: 0, stdout: 'B\n', stderr: '' });
    expect(await runOnce(bench, ['a', 'b'])).toEqual(['A', 'B']);
    expect(bench.paid()).toEqual(['a', 'b']);
  });

  test('a call that the program retried after a failure is found again', async (context) => {
    const bench = await benchFor('openai', context);
    bench.model.script = () => (bench.batches.length === 1 ? { fail: 'no-credit' } : undefined);
    const client = bench.client({ stateDir: bench.stateDir });
    await ask(client, 'a').catch(() => ask(client, 'a'));
    await client.close();
    expect([await runOnce(bench, ['a']), bench.sizes()]).toEqual([['ok'], [1, 1]]);
  });

  test('a line cut short costs no other its answer, and old files are deleted', async (context) => {
    const bench = await benchFor('openai', context);
    await runOnce(bench, ['a', 'b']);
    const log = logIn(bench.stateDir);
    fs.truncateSync(log, fs.statSync(log).size - 20);
    for (let runs = 0; runs < 2; runs++) expect(await runOnce(bench, ['a', 'b'])).toEqual(['A', 'B']);
    expect(bench.paid()).toEqual(['a', 'b', 'b']);

    const dated = (daysAgo) => join(log, `../${new Date(Date.now() - daysAgo * 864e5).toISOString().slice(0, 10)}.log`);
    fs.renameSync(log, dated(29));
    await runOnce(bench, ['a']);
    expect(bench.sizes()).toEqual([2, 1]);
    fs.renameSync(dated(29), dated(32));
    await runOnce(bench, ['a']);
    expect([bench.sizes(), fs.existsSync(dated(32))]).toEqual([[2, 1, 1], false]);
  });

  test('answers that cannot be written are handed over, and nothing more is bought', async (context) => {
    const bench = await benchFor('openai', context);
    const client = bench.client({ stateDir: bench.stateDir });
    bench.server.once(POLL, (act) => {
      fs.rmSync(pathIn(bench.stateDir, '.answers'), { recursive: true });
      return act();
    });
    expect(await ask(client, 'a')).toBe('A');
    expect(await errorOf(ask(client, 'b'))).toMatchObject({ code: 'state-unreachable' });
    await client.close();
    expect([await runOnce(bench, ['a']), bench.paid()]).toEqual([['A'], ['a']]);
  });

  test("one client at a time has a folder, beside the CLI's state and with no key in it", async (context) => {
    const bench = await benchFor('openai', context);
    fs.mkdirSync(bench.stateDir);
    fs.writeFileSync(join(bench.stateDir, 'offpeak-state.state'), 'the CLI');
    const [first, second] = numbered(2).map(() => bench.client({ stateDir: bench.stateDir }));
    await ask(first, 'a');
    expect(await errorOf(ask(second, 'b'))).toMatchObject({ code: 'state-conflict' });
    await first.close();
    expect(await ask(second, 'b')).toBe('B');
    await second.close();
    const paths = fs.readdirSync(bench.stateDir, { recursive: true }).map((name) => join(bench.stateDir, String(name)));
    const texts = paths.filter((path) => fs.statSync(path).isFile()).map((path) => fs.readFileSync(path, 'utf8'));
    expect(texts).toContain('the CLI');
    expect(texts.join()).not.toContain(bench.openai.key);
  });

  test.for([
    ['state-damaged', (text) => text.slice(0, 30)],
    ['state-damaged', (text) => text.replace('batch_1', '../../files')],
    ['state-newer', (text) => text.replace('"format":1', '"format":2')],
  ])('%s buys and overwrites nothing', async ([code, spoil], context) => {
    const bench = await benchFor('openai', context);
    await runOnce(bench, ['a']);
    const path = pathIn(bench.stateDir, '.state');
    const spoilt = spoil(fs.readFileSync(path, 'utf8'));
    fs.writeFileSync(path, spoilt);
    expect(await errorOf(runOnce(bench, ['b']))).toMatchObject({ code, message: expect.stringContaining('afresh') });
    expect([fs.readFileSync(path, 'utf8'), bench.sizes()]).toEqual([spoilt, [1]]);
  });

  test('format 1 is still read: its answer is replayed, and its batch picked up', async (context) => {
    const bench = await benchFor('anthropic', context);
    await runOnce(bench, ['learn the names']);
    const fixture = (name) => fs.readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8');
    fs.writeFileSync(pathIn(bench.stateDir, '.state'), fixture('format-1.state'));
    fs.writeFileSync(logIn(bench.stateDir), fixture('format-1.answers'));
    const [custom_id] = JSON.parse(fixture('format-1.state')).shipments.batches[0].requests;
    const params = { model: 'claude-haiku-5-5', max_tokens: 100, messages: [{ role: 'user', content: 'out' }] };
    await bench.client().messages.batches.create({ requests: [{ custom_id, params }] });
    expect([await runOnce(bench, ['stored', 'out']), bench.sizes()]).toEqual([
      ['STORED', 'OUT'],
      [1, 1],
    ]);
  });
});
