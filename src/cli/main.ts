#!/usr/bin/env node
import { Console } from 'node:console';
import { setFlagsFromString } from 'node:v8';
import { exitSoon } from '../basics/exit.js';
import { runProgram } from './program.js';
import { outputTo } from './terminal.js';

// Left alone, V8 lets the heap grow to four times what is in use, which for a million rows is gigabytes.
setFlagsFromString('--heap-growing-percent=40');

// Standard output is for the result alone, whatever a user's module logs.
globalThis.console = new Console(process.stderr);

const { env } = process;
const terminal = { out: outputTo(process.stdout, env), err: outputTo(process.stderr, env) };
void runProgram(process.argv.slice(2), { cwd: process.cwd(), env, ...terminal }).then((code) => {
  process.exitCode ||= code;
  return exitSoon();
});
