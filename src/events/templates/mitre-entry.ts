import { z } from 'zod';

/** What tactics and techniques have in common, apart from their `mitre_id`. */
export const entryDetails = {
  name: z.string(),
  description: z.string().nullable(),
  /** Such as `enterprise-attack`. */
  domain: z.string(),
  url: z.string().nullable(),
  /** Revoked or deprecated by a later release. It stays, so that reports on older assessments can still name it. */
  is_retired: z.boolean(),
};
