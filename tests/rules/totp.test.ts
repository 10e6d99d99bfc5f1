import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decideCode } from '../../src/commands/identity/mfa.js';
import { userCreated } from '../../src/commands/identity/users.js';
import { stepOf } from '../../src/credentials/totp.js';
import { user } from '../../src/events/identity/user.js';
import { given } from '../support/given.js';

const seed = Buffer.from('12345678901234567890');

describe('a TOTP code', () => {
  // RFC 6238, appendix B, SHA-1. A six-digit code is the last six of the eight.
  it.each([
    [59, '94287082'],
    [1111111109, '07081804'],
    [1111111111, '14050471'],
    [1234567890, '89005924'],
    [2000000000, '69279037'],
    [20000000000, '65353130'],
  ])('at %i s is that of the standard', (seconds, code) => {
    expect(stepOf(seed, code.slice(2), seconds * 1000)).toBe(Math.floor(seconds / 30));
  });

  it('is accepted one step early or late, and no more', () => {
    const accepted = [-2, -1, 0, 1, 2].map((drift) => stepOf(seed, '005924', (1234567890 + drift * 30) * 1000));
    expect(accepted).toEqual([null, 41152263, 41152263, 41152263, null]);
  });

  it.each(['', '5924', '00592é', '００５９２４'])('is not %j', (code) => {
    expect(stepOf(seed, code, 1234567890_000)).toBeNull();
  });

  it('works exactly once, in whatever order the valid ones are tried', () => {
    const tries = fc.array(fc.record({ wait: fc.nat(1), drift: fc.integer({ min: -1, max: 1 }) }), { maxLength: 25 });
    const property = fc.property(tries, (sequence) => {
      const events = [
        userCreated({ email: 'ann@x.test' }, 'hash'),
        { type: 'UserMfaSetupStarted', data: { encrypted_seed: 'seed' } },
        { type: 'UserMfaEnabled', data: { step: 10, recovery_code_hashes: [] } },
      ];
      const used = new Set([10]);
      let now = 10;
      for (const { wait, drift } of sequence) {
        now += wait;
        const decide = () => decideCode(given(user, ...events), { seed: 'seed', step: now + drift, code_hash: '' });
        if (used.has(now + drift)) expect(decide).toThrow('already used');
        else events.push(...decide());
        used.add(now + drift);
      }
    });
    fc.assert(property, { seed: 6238, numRuns: 50 });
  });
});
