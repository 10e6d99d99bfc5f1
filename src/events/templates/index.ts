import { evaluationTemplate } from './evaluation-template.js';

export const templateEntities = [evaluationTemplate] as const;
