import type { Indexes } from '../tables.js';
import { assessmentsIndexes } from './assessments.js';
import { commerceIndexes } from './commerce.js';
import { identityIndexes } from './identity.js';
import { importsIndexes } from './imports.js';
import { templatesIndexes } from './templates.js';
import { tenancyIndexes } from './tenancy.js';

export const extraIndexes: Indexes = {
  ...identityIndexes,
  ...tenancyIndexes,
  ...commerceIndexes,
  ...importsIndexes,
  ...assessmentsIndexes,
  ...templatesIndexes,
};
