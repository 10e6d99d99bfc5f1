import { z } from 'zod';

const attackId = (pattern: RegExp, example: string): z.ZodString =>
  z.string().trim().toUpperCase().regex(pattern, `must be an id like ${example}`).meta({ example });

export const tacticId = attackId(/^TA\d{4}$/, 'TA0007');
export const techniqueId = attackId(/^T\d{4}(\.\d{3})?$/, 'T1059.001');

export const DEFAULT_DOMAIN = 'enterprise-attack';
