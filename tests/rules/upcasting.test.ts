import { expect, it } from 'vitest';
import { z } from 'zod';
import { defineEvent, upcast } from '../../src/events/event.js';

const priced = defineEvent(
  { cents: z.int(), currency: z.string() },
  {
    summary: 'was priced',
    upcasters: [({ euros }) => ({ cents: euros * 100 }), (data) => ({ ...data, currency: 'EUR' })],
  },
);

it('brings every stored version of an event up to the current one', () => {
  const current = { cents: 300, currency: 'EUR' };
  expect(priced.schemaVersion).toBe(3);
  expect([upcast(priced, 1, { euros: 3 }), upcast(priced, 2, { cents: 300 }), upcast(priced, 3, current)]).toEqual([
    current,
    current,
    current,
  ]);
});

it('refuses an event from a newer release', () => {
  expect(() => upcast(priced, 4, {})).toThrow('newer release');
});
