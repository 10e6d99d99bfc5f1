import { z } from 'zod';
import { id } from '../fields.js';
import { team } from './assessment-role.js';

/** Tags and assets are an assessment's resources: activities name them by id, and the same rules guard both. */
export const resourceFields = { assessment_id: id, name: z.string(), made_by: team };

/** Set for good once any activity names it. From then on, blue sees one of red's only through a visible activity. */
export const resourceUse = { was_used: z.boolean() };

export type Resource = z.infer<z.ZodObject<typeof resourceFields & typeof resourceUse>>;
