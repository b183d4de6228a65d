import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The licences of the packages that these files belong to, which must travel with a bundle of them. */
export async function licenseNotices(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = await Promise.all([...folders].map(noticeOf));
  return `Offpeak's bundles contain these packages.\n\n${[...new Set(notices)].sort().join('\n\n')}\n`;
}

async function noticeOf(folder) {
  const { name, version, license = 'licence not stated' } = JSON.parse(await readFile(join(folder, 'package.json')));
  const names = (await readdir(folder)).filter((file) => /^(?:licen[cs]e|copying|notice)/i.test(file));
  const texts = await Promise.all(names.map((file) => readFile(join(folder, file), 'utf8')));
  return [`===== ${name} ${version} (${license}) =====`, ...texts.map((text) => text.trim())].join('\n\n');
}
