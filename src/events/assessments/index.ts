import { activity } from './activity.js';
import { activityFile } from './activity-file.js';
import { activityGroup } from './activity-group.js';
import { assessment } from './assessment.js';
import { assessmentRole } from './assessment-role.js';
import { asset } from './asset.js';
import { tag } from './tag.js';

export const assessmentEntities = [
  assessment,
  assessmentRole,
  tag,
  asset,
  activityGroup,
  activity,
  activityFile,
] as const;
