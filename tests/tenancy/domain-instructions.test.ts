import { expect, it } from 'vitest';
import { verificationInstructions } from '../../src/queries/tenancy/domains.js';

const claimed = { domain: 'shop.example', is_verified: false, verification_token: 'token' };

it.each([
  ['https://retrace.example:8443', 'retrace.example, with a CNAME record or with the same A and AAAA records'],
  ['http://192.0.2.7:8000', '192.0.2.7, with an A record'],
  ['http://[2001:db8::7]', '2001:db8::7, with an AAAA record'],
])('names a DNS record that can lead to %s', (publicUrl, target) => {
  expect(verificationInstructions(claimed, publicUrl).steps.at(-1)).toBe(`Point shop.example at ${target}.`);
});
