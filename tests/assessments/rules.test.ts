import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decideOrder, decidePlace, MAX_SIBLINGS } from '../../src/commands/assessments/ordering.js';
import { evaluate } from '../../src/events/assessments/evaluation.js';

const CHECKS = [
  ['expected_logging', 'logged'],
  ['expected_prevention', 'prevented'],
  ['expected_alert_creation', 'alerted'],
  ['expected_stakeholder_notification', 'stakeholder_notification_created'],
];

describe('the evaluation', () => {
  // One digit each for log, prevention, alert and notification.
  it.each([
    ['1011', '1110', 67, ['pass', 'n/a', 'pass', 'fail']],
    ['1111', '1000', 25, ['pass', 'fail', 'fail', 'fail']],
    ['1110', '0010', 33, ['fail', 'fail', 'pass', 'n/a']],
    ['0100', '1011', 0, ['n/a', 'fail', 'n/a', 'n/a']],
    ['0000', '1111', null, ['n/a', 'n/a', 'n/a', 'n/a']],
  ])('of %s expected and %s observed is %s', (expected, observed, score, verdicts) => {
    const flags = CHECKS.flatMap(([expectation, observation], index) => [
      [expectation, expected[index] === '1'],
      [observation, observed[index] === '1' || null],
    ]);
    const result = evaluate(Object.fromEntries(flags));
    expect([result.activity_coverage_score, Object.values(result.evaluation)]).toEqual([score, verdicts]);
  });
});

describe('positions', () => {
  const siblingsAt = (positions) =>
    positions.toSorted((a, b) => a - b).map((position) => ({ id: `at ${position}`, position, deletion_id: null }));

  it('stay distinct, and the others keep their order, wherever one is put', () => {
    const positions = fc.uniqueArray(fc.nat(12), { maxLength: 10 });
    fc.assert(
      fc.property(positions, fc.option(fc.nat(13), { nil: undefined }), fc.nat(12), (taken, wanted, from) => {
        const siblings = siblingsAt(taken);
        const { position, moves } = decidePlace(siblings, wanted, `at ${from}`);
        const others = siblings
          .filter(({ id }) => id !== `at ${from}`)
          .map((other) => moves[other.id] ?? other.position);
        expect(others).toEqual([...new Set(others)].toSorted((a, b) => a - b));
        expect(others).not.toContain(position);
        expect(position).toBe(wanted ?? Math.max(0, ...others) + 1);
      }),
      { seed: 7, numRuns: 500 },
    );
  });

  it('of a reorder name only what moves', () => {
    expect(decideOrder(siblingsAt([1, 2, 3, 4]), ['at 3', 'at 2'])).toEqual({ 'at 3': 1, 'at 1': 3 });
  });

  it('run out at the limit, for a newcomer only', () => {
    const full = siblingsAt([...Array(MAX_SIBLINGS).keys()]);
    expect(() => decidePlace(full, undefined)).toThrow(expect.objectContaining({ code: 'LIMIT_REACHED' }));
    expect(decidePlace(full, 0, 'at 1').moves).toEqual({ 'at 0': 1 });
  });
});
