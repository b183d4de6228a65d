import { expect, test } from 'vitest';
import { inspect } from '../../../src/jobs/licenses/inspect.js';
import { policyOf } from '../../../src/jobs/licenses/policy.js';

/** `refused 2` for a finding on line 2, `ask 1-3` for lines that go to the model. */
function outcome(path: string, text: string, allow = ['MIT', 'Apache-2.0']) {
  const { facts, unclear } = inspect({ path, text }, policyOf(allow));
  return [
    ...facts.map(({ line }) => `refused ${line}`),
    ...unclear.map(({ start, end }) => `ask ${start}-${end}`),
  ].join();
}

test.each([
  ['MIT', ['MIT'], true],
  ['mit', ['MIT'], true],
  ['GPL-3.0-only OR MIT', ['MIT'], true],
  ['MIT AND GPL-3.0-only', ['MIT'], false],
  ['(MIT OR GPL-2.0-only) AND (ISC OR Apache-2.0)', ['MIT', 'ISC'], true],
  ['MIT/Apache-2.0', ['Apache-2.0'], true],
  ['GPL-2.0-or-later', ['GPL-3.0-only'], true],
  ['GPL-2.0+', ['GPL-2.0-or-later'], true],
  ['GPL-2.0', ['GPL-2.0-only'], true],
  ['GPL-2.0-only', ['GPL-3.0-only'], false],
  ['LGPL-2.1-only', ['GPL-2.0-or-later'], false],
  ['Apache-2.0 WITH LLVM-exception', ['Apache-2.0 WITH LLVM-exception'], true],
  ['GPL-2.0-only', ['GPL-2.0-only WITH Classpath-exception-2.0'], false],
  ['LicenseRef-Ours', ['LicenseRef-Ours'], true],
  ['LicenseRef-Theirs', ['MIT', 'LicenseRef-Ours'], false],
  ['MIT', ['LicenseRef-Ours'], false],
  [Array(32).fill('(ISC OR MIT)').join(' AND '), ['MIT'], true],
])('%s against %j is allowed: %s', (expression, allow, isAllowed) => {
  expect(outcome('a.c', `/* SPDX-License-Identifier: ${expression} */\n`, allow)).toBe(isAllowed ? '' : 'refused 1');
});

test.each([
  ['Apache 2', /Did you mean `Apache-2.0`/],
  ['MIT OR ISC', /List each of them by itself/],
])('%j in the allow list is refused with advice', (entry, advice) => {
  expect(() => policyOf([entry])).toThrow(advice);
});

const APACHE = `// Copyright 2020 Example Inc.
//
// Licensed under the Apache License, Version 2.0 (the "License");
// you may not use this file except in compliance with the License.
// You may obtain a copy of the License at
//
//      http://www.apache.org/licenses/LICENSE-2.0
//
// Unless required by applicable law or agreed to in writing, software
// distributed under the License is distributed on an "AS IS" BASIS,
// WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
// See the License for the specific language governing permissions and
// limitations under the License.
`;

test.each([
  ['a.py', '#!/bin/python\n# SPDX-License-Identifier: GPL-3.0-only\n', 'refused 2'],
  ['a.html', '<!-- SPDX-License-Identifier: MIT -->\n', ''],
  ['a.ts', 'const tag = "// SPDX-License-Identifier: GPL-3.0-only";\n', ''],
  ['a.ts', '// SPDX-License-Identifier: Our own terms\n', 'ask 1-1'],
  ['a.ts', '// Copyright 2020 Example Inc. All rights reserved.\nconst license = load();\n', ''],
  ['a.ts', `${APACHE}\nf();\n`, ''],
  ['a.py', `#!/bin/python\n# -*- coding: utf-8 -*-\n${APACHE.replace(/^\/\//gm, '#')}`, ''],
  ['a.c', `${APACHE}#include <a.h>\n`, ''],
  ['a.js', '// Copyright (c) Example, Inc. and others.\n// Licensed under the MIT License.\n/** Adds. */\n', ''],
  ['a.js', '// Copyright Example, for internal use.\n// Licensed under the MIT License.\n', 'ask 1-2'],
  ['a.js', '// Licensed under the MPL 2.0 license.\n', 'ask 1-1'],
  [
    'a.go',
    '// Use of this source code is governed by a BSD-style\n// license that can be found in the LICENSE file.\n',
    '',
  ],
  ['a.ts', `${APACHE}// Not for commercial use.\n\nf();\n`, 'ask 1-14'],
  ['a.ts', 'f();\n/*\n * This is free software under the\n * GNU General Public License.\n */\ng();\n', 'ask 2-5'],
  ['a.ts', '// SPDX-License-Identifier: MIT\n// Released under the MIT license.\n', ''],
  [
    'a.ts',
    '// SPDX-License-Identifier: MIT\n\n// Copied from a project under the GNU General Public License.\n',
    'ask 3-3',
  ],
  [
    'A.java',
    '// This Source Code Form is subject to the terms of the Mozilla Public\n// License, v. 2.0.\n',
    'ask 1-2',
  ],
  ['a.js', '// Copied from a forum, CC BY-SA 4.0\n', 'ask 1-1'],
  ['a.js', '/*! lib v1 | (c) Example | GPLv3 */\n', 'ask 1-1'],
  ['a.py', '__license__ = "AGPL-3.0"\n', 'refused 1'],
  ['a.py', '__license__ = "MIT"\n', ''],
  ['vendor/b/COPYING', 'Do as you like,\nbut do no harm.\n', 'ask 1-2'],
  ['LICENSE', 'GPL-3.0-only\n', 'refused 1'],
  ['package.json', '{\n"config": { "license": "MIT" },\n"license": "GPL-3.0-only"\n}', 'refused 3'],
  ['package.json', '{ "licenses": [{ "type": "GPL-2.0", "url": "x" }, { "type": "MIT" }] }', ''],
  ['package.json', '{ "license": "UNLICENSED" }', ''],
  ['vendor/b/package.json', '{ "license": "UNLICENSED" }', 'refused 1'],
  ['package.json', '{ "license": "SEE LICENSE IN LICENSE.txt" }', ''],
  ['package.json', '{ "license": "SEE LICENSE IN TERMS.txt" }', 'ask 1-1'],
  ['composer.json', '{ "license": ["LGPL-2.1-only", "GPL-3.0-or-later"] }', 'refused 1'],
  ['Cargo.toml', '[package]\nlicense = "MPL-2.0"\n', 'refused 2'],
  ['pyproject.toml', '[project]\nlicense = { text = "AGPL-3.0-only" }\n', 'refused 2'],
  ['pyproject.toml', '[project]\nclassifiers = [\n "License :: OSI Approved :: MIT License",\n]\n', ''],
  ['setup.py', 'setup(\n  license="GPLv3",\n)\n', 'refused 2'],
  ['a.gemspec', "spec.licenses = ['Ruby', 'MIT']\n", ''],
  ['pom.xml', '<licenses>\n<license><name>The Apache Software License, Version 2.0</name></license></licenses>', ''],
  ['a.csproj', '<PackageLicenseExpression>MS-PL</PackageLicenseExpression>', 'refused 1'],
])('%s %j: %j', (path, text, expected) => {
  expect(outcome(path, text)).toBe(expected);
});

test('a lock file gives a finding for each refused package, or one for a crowd, and asks no model', () => {
  const crowd = Array.from({ length: 11 }, (_, at) => [`node_modules/p${at}`, { license: 'ISC' }]);
  const packages = {
    '': { license: 'UNLICENSED' },
    'node_modules/a/node_modules/@b/c': { license: 'GPL-3.0-only' },
    'node_modules/fine': { license: '(MIT OR GPL-3.0-only)', dependencies: { license: '1.0.0' } },
    'node_modules/silent': {},
    'node_modules/odd': { license: 'SEE LICENSE IN EULA' },
    ...Object.fromEntries(crowd),
  };
  const text = JSON.stringify({ packages }, null, 2);
  expect(inspect({ path: 'web/package-lock.json', text }, policyOf(['MIT']))).toMatchObject({
    unclear: [],
    facts: [
      { line: 6, severity: 'high', title: '@b/c is under GPL-3.0-only, which is not allowed' },
      { severity: 'medium', title: 'odd is under a licence that cannot be checked: SEE LICENSE IN EULA' },
      { severity: 'high', title: '11 packages are under ISC, which is not allowed' },
    ],
  });
});

test('a lock file on one line still names every refused package', () => {
  const packages = { 'node_modules/a': { license: 'Ask us' }, 'node_modules/b': { license: 'SSPL-1.0' } };
  const { facts } = inspect({ path: 'package-lock.json', text: JSON.stringify({ packages }) }, policyOf(['MIT']));
  expect(facts).toMatchObject([{ severity: 'high', title: 'b is under SSPL-1.0, which is not allowed' }]);
  expect(facts[0].explanation).toContain('Also: a is under a licence that cannot be checked: Ask us.');
});
