import type { Policy } from './policy.js';
import { readLicense } from './spdx.js';

/** Lines that grant and withhold nothing: who owns the code, and notes for editors. */
const NEUTRAL =
  /^(?:copyright|\(c\)|©)(?!.*(?:licen[cs]|\buse|permi|propriet|confiden|commercial|GPL)).{0,120}$|^all rights reserved\.?$|^@license$|^(?:-\*- )?(?:en)?coding[:=].{0,20}$/i;
const APACHE =
  /^Licensed under the (Apache License, Version 2\.0) \(the "License"\); you may not use this file except in compliance with the License\. You may obtain a copy of the License at \S+ Unless required by applicable law .{200,300} limitations under the License\.$/;
const ONE_SENTENCE =
  /^(?:This (?:source code|file) is )?(?:licensed|released) under the (.{2,40}?) licen[cs]e(?: found in the LICENSE file in the root directory of this source tree)?\.?$/i;

/** The file that it points to is read in its own right. */
const POINTER =
  /^Use of this source code is governed by an? (?:BSD|MIT|Apache)[- ]style license that can be found in the LICENSE file\.$/;

/**
 * Whether a header is a usual form of words for an allowed licence, and nothing more. A project may have one on every
 * file, and asking a model about each would be a waste.
 */
export function isHarmlessHeader(lines: string[], policy: Policy): boolean {
  const words = lines
    .map((line) => line.replace(/^(?:@?rem\b)?[\s/*#;!-]*|\*\/$/gi, '').trim())
    .filter((line) => line !== '' && !NEUTRAL.test(line))
    .join(' ')
    .replace(/\s+/g, ' ');
  const name = (APACHE.exec(words) ?? ONE_SENTENCE.exec(words))?.[1];
  const license = name === undefined ? undefined : readLicense(name);
  return license ? policy.refuses(license).length === 0 : POINTER.test(words);
}
