import { posix } from 'node:path';

const EXTENSIONS = {
  typescript: ['ts', 'mts', 'cts'],
  tsx: ['tsx'],
  javascript: ['js', 'mjs', 'cjs', 'jsx'],
  python: ['py', 'pyi', 'pyw'],
  go: ['go'],
  rust: ['rs'],
  java: ['java'],
  csharp: ['cs', 'csx'],
  ruby: ['rb', 'rake', 'gemspec', 'ru'],
  php: ['php', 'phtml'],
  c: ['c', 'h'],
  cpp: ['cc', 'cpp', 'cxx', 'c++', 'hh', 'hpp', 'hxx', 'h++', 'ipp'],
};

/** The languages that are parsed. Any other works as plain text. */
export type Language = keyof typeof EXTENSIONS;

const BY_EXTENSION = new Map(
  (Object.keys(EXTENSIONS) as Language[]).flatMap((language) =>
    EXTENSIONS[language].map((extension): [string, Language] => [extension, language]),
  ),
);

/** In lower case and without the dot. */
export function extensionOf(path: string): string {
  return posix.extname(path).slice(1).toLowerCase();
}

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(extensionOf(path));
}

/** Whether it is JavaScript or one of its typed forms. */
export function isScript(language: Language | undefined): boolean {
  return language === 'typescript' || language === 'tsx' || language === 'javascript';
}
