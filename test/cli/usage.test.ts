import { describe, expect, test } from 'vitest';
import { runProgram } from '../../src/cli/program.js';
import { progressDisplay } from '../../src/cli/progress.js';
import { render } from '../../src/cli/render.js';
import { outputTo, writeJson } from '../../src/cli/terminal.js';
import { emptyReport } from '../../src/publish/report.js';
import { scratchFolder } from '../support/git.js';

function screen(isTTY = false, env = {}) {
  const shown = { text: '' };
  const write = (text: string) => {
    shown.text += text;
  };
  return Object.assign(shown, outputTo({ isTTY, columns: 80, write, on() {} } as never, env));
}

function toJson(value: object) {
  const pieces: string[] = [];
  writeJson({ write: (text) => pieces.push(text) }, value);
  return pieces.join('');
}

async function offpeak(...args: string[]) {
  const [out, err] = [screen(), screen()];
  const code = await runProgram(args, { cwd: scratchFolder(), env: {}, out, err });
  return { code, stdout: out.text, stderr: err.text };
}

test.each([[[]], [['--help']], [['help', 'run']], [['init', '-h']]])('%j shows help', async (args) => {
  expect(await offpeak(...args)).toEqual({ code: 0, stdout: expect.stringMatching(/^Usage: offpeak/), stderr: '' });
});

test.each([
  [['pln'], 'Did you mean plan?'],
  [['plan', '--al'], 'Did you mean --all?'],
  [['plan', 'src'], 'To choose files, use --include.'],
  [['plan', '--max-cost', 'five'], '--max-cost must be a number'],
  [['submit', '--max-cost', ''], '--max-cost needs a value'],
  [['submit', '--model', '--dry-run'], '--model needs a value'],
  [['submit', '--openai-api-key=hunter2'], "'--openai-api-key'. Keys come from the environment"],
  [['collect', '--repo', 'acme'], 'owner/name'],
  [['collect', '--repo', 'acme/app'], 'Set GITHUB_TOKEN'],
  [['plan'], 'not in a git repository'],
])('%j exits with 2, one line, and one JSON value', async (args, message) => {
  const { code, stdout, stderr } = await offpeak(...args, '--json');
  expect([code, stderr.split('\n').length]).toEqual([2, 2]);
  expect(stderr).toContain(message);
  expect(JSON.parse(stdout)).toMatchObject({ status: 'failed', error: { message: expect.stringContaining(message) } });
});

describe('output', () => {
  const text = `\x1b[2Ja\n::error::b \x9b2J\u202e ##[group]c ${'word '.repeat(13)}::warning::${'d'.repeat(40)}`;
  const item = { job: 'review', path: text };
  const words = { title: text, quote: text, explanation: text, fix: text };
  const report = {
    ...emptyReport('collect'),
    findings: [{ ...item, ...words, id: '1', line: 1, severity: 'high', category: 'bug' } as const],
    failed: [{ ...item, reason: text, message: text }],
    skipped: [{ ...item, reason: 'binary' }],
    files: [text],
  };

  test('keeps untrusted text as text, in tables and in JSON', () => {
    for (const printed of [render(report, {}, screen()), toJson(report)]) {
      expect(printed).toContain('error::b');
      expect(printed).not.toMatch(/[^\P{Cc}\n]|\u202e|##\[|^\s*::/mu);
    }
    expect(JSON.parse(toJson(report))).toEqual(report);
  });

  test('has colour only on a terminal that wants it', () => {
    const screens = [
      screen(true),
      screen(true, { NO_COLOR: '1' }),
      screen(true, { TERM: 'dumb' }),
      screen(false, { CI: '1' }),
    ];
    expect(screens.map((out) => render(report, {}, out).includes('\x1b['))).toEqual([true, false, false, false]);
  });

  test('lines wide characters up, and cuts a long table', () => {
    const failed = ['表.ts', 'table.ts', ...Array(248).fill('x')].map((path) => ({
      job: 'docs',
      path,
      reason: 'refused',
      message: '',
    }));
    const printed = render({ ...emptyReport('collect'), failed }, {}, screen());
    expect(printed).toContain('  docs  表.ts     refused\n  docs  table.ts  refused\n');
    expect(printed).toContain('and 230 more; --json lists them all');
  });

  test('gives the worst findings in full, and a line each to the rest', () => {
    const findings = Array.from({ length: 22 }, (_, line) => ({
      ...report.findings[0],
      path: 'a.ts',
      line,
      fix: 'Guard it.',
    }));
    const printed = render({ ...emptyReport('collect'), findings }, {}, screen());
    expect([printed.match(/Fix: Guard it/g)?.length, printed.match(/a\.ts:\d+/g)?.length]).toEqual([20, 22]);
  });

  test('repeats no line of progress in a log', () => {
    const err = screen();
    const { show } = progressDisplay(err);
    for (const finished of [0, 0, 1]) {
      show({ type: 'waiting', batches: 1, requests: 2, finished, unfinished: 2 - finished, cost: 0 });
      show({ type: 'read', requests: 1, cost: 0 });
    }
    expect(err.text.match(/^.*\d of 2 items done/gm)).toHaveLength(2);
    expect(err.text).not.toContain('Read');
  });
});
