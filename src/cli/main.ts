#!/usr/bin/env node
import { runProgram } from './program.js';
import { outputTo } from './terminal.js';

const { env } = process;
const terminal = { out: outputTo(process.stdout, env), err: outputTo(process.stderr, env) };
process.exitCode = await runProgram(process.argv.slice(2), { cwd: process.cwd(), env, ...terminal });
