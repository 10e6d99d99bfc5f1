import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readAtomicFile } from '../../src/formats/attack/atomic.js';
import { readAttackBundle } from '../../src/formats/attack/bundle.js';
import { createJsonItemReader } from '../../src/formats/attack/json-items.js';
import { atomicFile, atomicTest, bundle, matrix, tactic, technique } from './files.js';

const faultOf = (reading) =>
  reading.then(
    () => expect.unreachable('it was accepted'),
    (error) => `${error.status} ${error.message}`,
  );

async function* inChunks(bytes, size = 7) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

describe('an Atomic Red Team file', () => {
  it('gives defaults as they were written, and nothing for a null one', async () => {
    const test = `  description: Scans #{host}
  supported_platforms: [linux, macos]
  input_arguments:
    host: {default: "$& $1"}
    port: {default: 0080}
    version: {default: 1.10}
    flags: {default: }
    none: {default: null}
    url: {default: "https://x.test:#{port}"}
  dependencies:
  - description: "Needs #{version}"
    prereq_command: which scan
  executor:
    name: sh
    elevation_required: true
    command: "scan #{host} #{url} [#{flags}#{none}] #{unknown} #{constructor}"
    cleanup_command: "rm #{port}.log"`;
    const [template] = await readAtomicFile(atomicFile('t1046', atomicTest(1, test)));
    expect(template).toMatchObject({
      mitre_technique: 'T1046',
      platforms: ['linux', 'macos'],
      activity_actions: 'scan $& $1 https://x.test:0080 [] #{unknown} #{constructor}',
      activity_requirements:
        'Platforms: linux, macos\nExecutor: sh, elevated\n\nPrerequisite: Needs 1.10\nCheck with:\nwhich scan',
      activity_notes: 'Clean up with:\nrm 0080.log',
    });
  });

  it('takes the steps of a manual test, and follows aliases and merges', async () => {
    const templates = await readAtomicFile(
      atomicFile(
        'T1200',
        atomicTest(1, '  executor: &manual {name: manual, steps: 1. Plug it in}'),
        atomicTest(2, '  executor: {<<: *manual, cleanup_command: Unplug it}'),
      ),
    );
    expect(templates.map((template) => template.activity_actions)).toEqual(['1. Plug it in', '1. Plug it in']);
  });

  const laughs = Array.from({ length: 9 }, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`).join('\n');
  const swelling = `  input_arguments: {a: {default: ${'x'.repeat(60_000)}}}\n  executor: {name: sh, command: "${'#{a}'.repeat(9000)}"}`;

  it.each([
    [
      'bad indentation',
      atomicFile('T1033', atomicTest(1, '  executor:\n    name: sh\n   command: id')),
      /line 7: not valid YAML/,
    ],
    [
      'no GUID',
      atomicFile('T1033', atomicTest(1), '- name: x\n'),
      /line 6: atomic_tests.1.auto_generated_guid is required/,
    ],
    ['a GUID twice', atomicFile('T1033', atomicTest(1), atomicTest(1)), /line 7: .* earlier test/],
    [
      'a lost dash',
      atomicFile('T1033', atomicTest(1), atomicTest(2).replace('-', ' ')),
      /line 6: this key is repeated/,
    ],
    ['no command', atomicFile('T1033', atomicTest(1, '  executor: {name: sh}')), /line 5: .* needs a command/],
    ['a NUL', atomicFile('T1033', atomicTest(1, '  executor: {name: sh, command: "\\0"}')), /line 5: .* NUL/],
    ['no technique id', atomicFile('whoami', atomicTest(1)), /line 1: attack_technique must be an id/],
    ['prose', Buffer.from('just words'), /line 1: the file must be a mapping/],
    ['aliases of aliases', Buffer.from(`l0: &l0 [lol]\n${laughs}`), /line 10: the aliases expand too far/],
    ['an alias to itself', Buffer.from('attack_technique: T1033\natomic_tests: &a [*a]'), /line 2/],
    ['deep nesting', Buffer.from(`a: ${'['.repeat(3000)}${']'.repeat(3000)}`), /line 1: nested deeper/],
    ['a flood of values', Buffer.from(`a: [${'1,'.repeat(40_000)}]`), /line 1: more than 100000 YAML tokens/],
    ['arguments that swell', atomicFile('T1033', atomicTest(1, swelling)), /line 3: .* longer than 65535/],
  ])('is refused for %s, naming the line', async (_, file, message) => {
    const fault = await faultOf(readAtomicFile(file));
    expect(fault).toMatch(/^422 file: line/);
    expect(fault).toMatch(message);
  });
});

describe('the streaming JSON reader', () => {
  function read(text, size) {
    const reader = createJsonItemReader('objects', 1_000_000);
    const bytes = Buffer.from(text);
    const items = [];
    for (let at = 0; at < bytes.length; at += size) items.push(...reader.push(bytes.subarray(at, at + size)));
    reader.end();
    return items.map((item) => JSON.parse(item.bytes.toString()));
  }

  const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' })));
  const chunkSize = fc.integer({ min: 1, max: 40 });

  it('finds the objects of the list, wherever the chunks end', () => {
    const property = fc.property(objects, objects, chunkSize, (list, decoys, size) => {
      const text = JSON.stringify({ before: { objects: decoys }, objects: list, after: decoys }, null, size % 3);
      expect(read(text, size)).toEqual(JSON.parse(text).objects);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('agrees with JSON.parse on what is valid', () => {
    const outcome = (parse) => {
      try {
        parse();
        return 'valid';
      } catch (error) {
        return /JSON/.test(error.message) ? 'invalid' : error;
      }
    };
    const edit = fc.constantFrom(...'{}[]",:\\ \n0-.eEtu', '');
    const property = fc.property(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), edit, (json, at, cut, mark) => {
      const text = json.slice(0, at % json.length) + mark + json.slice((at % json.length) + cut);
      expect(outcome(() => read(text, 5))).toBe(outcome(() => JSON.parse(text)));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('an ATT&CK bundle', () => {
  const file = bundle(
    { type: 'relationship', description: 'names an "type": "attack-pattern"' },
    tactic('TA9002', 'Café – Later'),
    tactic('TA9001', 'Early'),
    matrix('TA9001', 'TA9002'),
    technique('T9001', 'New name', ['early'], { modified: '2030-01-01T00:00:00Z', chain: 'mitre-ics-attack' }),
    technique('T9001', 'Old name', ['early'], { modified: '2020-01-01T00:00:00Z' }),
    technique('T9002', 'Gone', [], { revoked: true }),
    technique('T9003', 'Dated', ['early'], { x_mitre_deprecated: true }),
  );

  it('gives the current entries, their domain and their order', async () => {
    expect(await readAttackBundle(inChunks(file))).toMatchObject({
      tactics: [
        { mitre_id: 'TA9002', position: 2, domain: 'ics-attack' },
        { mitre_id: 'TA9001', position: 1 },
      ],
      techniques: [{ mitre_id: 'T9001', name: 'New name', domain: 'ics-attack', phases: ['early'] }],
      retired: new Set(['T9002', 'T9003']),
    });
  });

  it.each(['utf8', 'utf16le', 'utf16be', 'windows-1252'])('reads the same in %s', async (encoding) => {
    const saved = iconv.encode(file.toString().replaceAll('\n', '\r\n'), encoding, { addBOM: true });
    expect(await readAttackBundle(inChunks(saved, 1))).toEqual(await readAttackBundle(inChunks(file)));
  });

  it.each([
    ['a lost comma', '{\r\n"objects": [\r\n{}\r\n{}]}', /line 4: not valid JSON: expected a comma or ]/],
    ['an early end', '{\n"objects": [\n{"a": 1', /line 3: .* ends too early/],
    ['no list of objects', '{"name": "a layer"}', /not a STIX bundle/],
    ['nothing of ATT&CK', '{"objects": [{"type": "indicator"}]}', /no ATT&CK tactic or technique/],
    [
      'a nameless entry',
      bundle(technique('T9001', undefined, [])),
      /line 4: in this attack-pattern, name: is required/,
    ],
    ['a NUL', bundle(tactic('TA9001', 'a\0')), /line 4: .* NUL/],
    ['a strange id', bundle(tactic('X1', 'Early')), /line 4: .* must be an id like TA0007/],
    ['an id twice', bundle(tactic('TA9001', 'A'), tactic('TA9001', 'B', { id: 'b' })), /TA9001 is also .* line 4/],
    ['deep nesting', '['.repeat(100), /nested deeper/],
  ])('is refused for %s', async (_, content, message) => {
    expect(await faultOf(readAttackBundle(inChunks(Buffer.from(content))))).toMatch(message);
  });
});
