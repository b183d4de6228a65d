import { randomInt, randomUUID } from 'node:crypto';
import { readdir, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { OffpeakError } from '../basics/errors.js';
import { digest } from '../basics/hash.js';
import { MINUTE, SECOND } from '../basics/time.js';

const HEARTBEAT = 10 * SECOND;
const SILENT_FOR = 2 * MINUTE;
const TRIES = 3;

/** Tells this process's claims from those of a dead one that had the same id, as happens in containers. */
const ownClaims = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error instanceof Error && 'code' in error && error.code === 'EPERM';
  }
}

/** The process id of another live claim. Dead claims are removed on the way. */
async function findRival(folder: string, prefix: string, own: string, host: string): Promise<number | undefined> {
  // The file system's own clock, which may not be this machine's.
  const now = (await stat(join(folder, own))).mtimeMs;
  for (const claim of await readdir(folder)) {
    if (claim === own || !claim.startsWith(prefix)) continue;
    const [claimHost, pidText] = claim.slice(prefix.length).split('-');
    const pid = Number(pidText);
    const beat = (await stat(join(folder, claim)).catch(() => undefined))?.mtimeMs ?? 0;
    const mayBeAlive = claimHost !== host || (pid === process.pid ? ownClaims.has(claim) : isRunning(pid));
    if (mayBeAlive && now - beat < SILENT_FOR) return pid;
    await rm(join(folder, claim), { force: true });
  }
  return undefined;
}

/**
 * Locks one name in a folder, and returns the release. Each contender leaves a claim and then looks for others, so no
 * two can win, and the claim of a killed process is passed over at once.
 */
export async function lock(folder: string, name: string): Promise<() => Promise<void>> {
  const host = digest(hostname(), 8);
  const prefix = `${name}.lock~`;
  const own = `${prefix}${host}-${process.pid}-${randomUUID().slice(0, 8)}`;
  const path = join(folder, own);
  const beat = (flag: string): Promise<void> => writeFile(path, 'Offpeak is using this folder.\n', { flag });
  const withdraw = async (): Promise<void> => {
    ownClaims.delete(own);
    await rm(path, { force: true });
  };

  for (let tries = 1; ; tries++) {
    ownClaims.add(own);
    await beat('w');
    const rival = await findRival(folder, prefix, own, host);
    if (rival === undefined) break;
    await withdraw();
    if (tries === TRIES) {
      const message =
        rival === process.pid
          ? `This program is already using the state in ${folder}. Let the other command end, or close() the other client.`
          : `Another run (process ${rival}) has locked the state in ${folder}. Wait for it to end, or stop it.`;
      throw new OffpeakError('state-conflict', message);
    }
    // Two that start together both withdraw; they will not come back together.
    await pause(randomInt(20, 150));
  }

  const timer = setInterval(() => beat('r+').catch(() => {}), HEARTBEAT).unref();
  return () => {
    clearInterval(timer);
    return withdraw();
  };
}
