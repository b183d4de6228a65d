import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import type { Change } from './changes.js';

/** Past this many changed lines a diff is slow to find and no use to read. */
const MAX_CHANGED_LINES = 5000;
const BASE85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const BYTES_PER_LINE = 52;

/** One file's part of a patch for `git apply`. `algorithm` is the one that names the repository's objects. */
export async function patchOf(change: Change, algorithm: 'sha1' | 'sha256'): Promise<Buffer> {
  const { proposal, mode, before, after } = change;
  const [from, to] = [quoted(`a/${proposal.path}`), quoted(`b/${proposal.path}`)];
  const newId = blobId(after, algorithm);
  const header = [
    `diff --git ${from} ${to}`,
    ...(before
      ? [`index ${blobId(before, algorithm)}..${newId} ${mode}`]
      : [`new file mode ${mode}`, `index ${'0'.repeat(newId.length)}..${newId}`]),
  ];
  const hunks = await textHunks(before ?? Buffer.alloc(0), after);
  if (hunks?.length) header.push(`--- ${before ? from : '/dev/null'}`, `+++ ${to}`);
  const body = (hunks ?? binaryHunk(after)).map((line) => `${line}\n`).join('');
  return Buffer.concat([Buffer.from(`${header.join('\n')}\n`), Buffer.from(body, 'latin1')]);
}

function quoted(path: string): string {
  return /[" ]/.test(path) ? `"${path.replaceAll('"', '\\"')}"` : path;
}

function blobId(bytes: Buffer, algorithm: string): string {
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

/** Latin-1 gives each byte a character of its own, so a file in any encoding comes through unchanged. */
async function textHunks(before: Buffer, after: Buffer): Promise<string[] | undefined> {
  if (before.includes(0) || after.includes(0)) return undefined;
  const { structuredPatch } = await import('diff');
  const options = { context: 3, maxEditLength: MAX_CHANGED_LINES };
  const patch = structuredPatch('', '', before.toString('latin1'), after.toString('latin1'), '', '', options);
  const range = (start: number, lines: number): string => `${lines === 0 ? start - 1 : start},${lines}`;
  return patch?.hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
}

function binaryHunk(bytes: Buffer): string[] {
  const packed = deflateSync(bytes);
  const lines = ['GIT binary patch', `literal ${bytes.length}`];
  for (let start = 0; start < packed.length; start += BYTES_PER_LINE) {
    lines.push(base85Line(packed.subarray(start, start + BYTES_PER_LINE)));
  }
  return [...lines, ''];
}

/** A letter for the length (A-Z, then a-z), then five digits for every four bytes. */
function base85Line(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let line = BASE85.charAt(9 + bytes.length);
  for (let offset = 0; offset < padded.length; offset += 4) {
    const word = padded.readUInt32BE(offset);
    for (let power = 4; power >= 0; power--) line += BASE85.charAt(Math.floor(word / 85 ** power) % 85);
  }
  return line;
}
