import { assessment } from './assessment.js';
import { assessmentRole } from './assessment-role.js';

export const assessmentEntities = [assessment, assessmentRole] as const;
