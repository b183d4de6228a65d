import { type Expression, readLicense } from './spdx.js';

const COPYRIGHT =
  /^(?:copyright|\(c\)|©)[^.]{0,100}(?:\.? all rights reserved)?\.?$|^all rights reserved\.?$|^@license$/i;
const APACHE =
  /^Licensed under the (Apache License, Version 2\.0) \(the "License"\); you may not use this file except in compliance with the License\. You may obtain a copy of the License at \S+ Unless required by applicable law .{200,300} limitations under the License\.$/;
const ONE_SENTENCE =
  /^(?:This (?:source code|file) is )?(?:licensed|released) under the (.{2,40}?) licen[cs]e(?: found in the LICENSE file in the root directory of this source tree)?\.?$/i;

/**
 * The licence of a header that is a usual form of words and nothing more. A project may have one on every file, and
 * asking a model about each would be a waste.
 */
export function boilerplateLicense(lines: string[]): Expression | undefined {
  const words = lines
    .map((line) =>
      line
        .replace(/^[\s/*#;!-]+/, '')
        .replace(/\*\/$/, '')
        .trim(),
    )
    .filter((line) => line !== '' && !COPYRIGHT.test(line))
    .join(' ')
    .replace(/\s+/g, ' ');
  const name = (APACHE.exec(words) ?? ONE_SENTENCE.exec(words))?.[1];
  return name === undefined ? undefined : readLicense(name);
}
