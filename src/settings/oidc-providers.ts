import { z } from 'zod';
import { caseless } from '../text/caseless.js';

const provider = z.strictObject({
  issuer: z.string().min(1),
  jwks_url: z.url({ protocol: /^https?$/ }),
  audience: z.string().min(1),
  username_claim: z.string().min(1).default('email'),
  trusted_email_domains: z.array(z.string().transform(caseless)),
});

export type OidcProvider = z.infer<typeof provider>;

export const oidcProviders = z
  .string()
  .transform((text, context): OidcProvider[] => {
    try {
      return z.array(provider).parse(JSON.parse(text));
    } catch {
      context.addIssue('must be a JSON array of {issuer, jwks_url, audience, username_claim, trusted_email_domains}');
      return z.NEVER;
    }
  })
  .default([]);
