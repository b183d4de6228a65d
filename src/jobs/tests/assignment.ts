import { digest } from '../../basics/hash.js';
import type { TestsSettings } from '../../config/settings.js';
import { changedLines } from '../../source/context/changes.js';
import type { Sources } from '../../source/repository.js';
import { type Declaration, declarationsOf } from '../../source/syntax/declarations.js';
import { readingOf } from '../docs/proof.js';
import type { FileChange } from '../files/file-job.js';
import { qualifiedName } from '../interface.js';
import { type Proposals, proposedBytes, TURNED_DOWN } from '../proposal.js';
import { FAMILIES, type Framework, familyOf, type Package, packageOf } from './framework.js';
import { type Placement, placementOf } from './placement.js';

/** What to write for one source file. */
export interface Assignment extends FileChange {
  where: Package;
  framework: Framework;
  placement: Placement;
  /** The changed declarations, but for those whose tests a maintainer has turned down. */
  names: string[];
  fingerprints: string[];
  /** The test that is still on offer for an earlier version of the file. */
  draft?: string;
}

/** Or the reason why nothing is to be written. */
export async function assignmentOf(
  change: FileChange,
  settings: TestsSettings,
  sources: Sources,
  proposals: Proposals,
): Promise<Assignment | string> {
  const { file } = change;
  const family = familyOf(file.path);
  if (!family) return 'unsupported language';
  // One command cannot run the tests of a second language.
  const { command, framework: chosen } = settings;
  if (command && chosen && FAMILIES[chosen] !== family) return 'not for this framework';
  const names = await changedNames(change);
  if (names.length === 0) return 'nothing to test';
  const fingerprintOf = (name: string): string => digest(JSON.stringify([settings.name, file.path, name]));
  const wanted = names.filter((name) => !proposals.declined.includes(fingerprintOf(name)));
  if (wanted.length === 0) return TURNED_DOWN;

  const where = await packageOf(sources, file, family, settings.framework);
  const { framework = 'node:test' } = where;
  if (framework === 'other') return 'unsupported test framework';
  const placement = await placementOf(sources, file, where, proposals.open);
  if (!placement) return 'no place for a test';
  const earlier = proposals.open.find(
    ({ job, source, path }) => job === settings.name && source === file.path && path === placement.path,
  );
  const fingerprints = [...new Set([...wanted.map(fingerprintOf), ...(earlier?.fingerprints ?? [])])];
  const draft = earlier && proposedBytes(earlier, undefined).toString();
  return { ...change, where, framework, placement, names: wanted, fingerprints, draft };
}

/** The functions and values whose lines changed; all of them when the change is elsewhere, such as in an import. */
async function changedNames({ file, before }: FileChange): Promise<string[]> {
  const rules = { path: file.path, hasTypedJsdoc: false };
  const old = before && (await readingOf(before.text, rules));
  if (old && old.code === (await readingOf(file.text, rules))?.code) return [];

  const outer = (await declarationsOf(file.path, file.text)).filter(({ parent }) => !parent || parent.kind === 'type');
  const units = outer.filter(
    ({ kind, parent, signature }) => kind === 'function' || (kind === 'value' && !parent && signature.includes('(')),
  );
  const { changed, removed } = changedLines(before?.text, file.text);
  const lines = [...changed, ...removed.keys()];
  const touched = units.filter(({ line, end }: Declaration) => lines.some((at) => line <= at && at <= end));
  return [...new Set((touched.length > 0 ? touched : units).map(qualifiedName))];
}
