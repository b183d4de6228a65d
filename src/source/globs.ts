export type PathTest = (path: string) => boolean;

/**
 * Tests paths against a user's globs. A folder stands for all that is in it, a wildcard with no slash applies at any
 * depth, and a later `!glob` takes back what an earlier glob matched.
 */
export async function matcherOf(globs: string[]): Promise<PathTest> {
  if (globs.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const rules = globs.map((glob) => {
    const negated = /^!(?!\()/.test(glob);
    return { negated, matches: picomatch(spellings(glob.slice(negated ? 1 : 0)), { dot: true, flags: 's' }) };
  });
  const otherwise = rules.every(({ negated }) => negated);
  return (path) => {
    const rule = rules.findLast(({ matches }) => matches(path));
    return rule ? !rule.negated : otherwise;
  };
}

function spellings(glob: string): string[] {
  const trimmed = glob.trim().replace(/^(?:\.?\/)+|\/$/g, '');
  if (trimmed === '' || trimmed === '.') return ['**'];
  // Round brackets, as in `app/(shop)`, are part of a name unless they are an extended glob's.
  const literal = /[?*+@!]\(/.test(trimmed) ? trimmed : trimmed.replace(/(?<!\\)[()]/g, '\\$&');
  const pattern = glob.includes('*') && !glob.includes('/') ? `**/${literal}` : literal;
  // `src/*` means the files directly in `src`, so only a name stands for a folder.
  return pattern.endsWith('*') ? [pattern] : [pattern, `${pattern}/**`];
}
