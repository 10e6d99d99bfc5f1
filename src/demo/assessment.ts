import { type ActivityChanges, activityChanges, newActivity } from '../commands/assessments/activity-inputs.js';
import { assignRole } from '../commands/assessments/assessment-roles.js';
import { createAssessment } from '../commands/assessments/assessments.js';
import { createActivity } from '../commands/assessments/create-activity.js';
import { createGroup } from '../commands/assessments/groups.js';
import { createAsset } from '../commands/assessments/resources.js';
import { updateActivity } from '../commands/assessments/update-activity.js';
import type { Side } from '../events/assessments/assessment-role.js';
import { asRed } from '../queries/assessments/sight.js';
import { addUser, type Person } from './accounts.js';

interface Exercise {
  plan: ActivityChanges;
  target: string;
  /** What blue reports. */
  seen: { logged: boolean; prevented: boolean; alerted: boolean; log_notes: string };
}

const phases: Record<string, Exercise[]> = {
  'Getting in': [
    {
      plan: { name: 'Send a phishing attachment', mitre_tactic: 'TA0001', mitre_technique: 'T1566.001' },
      target: 'Mail gateway',
      seen: { logged: true, prevented: true, alerted: true, log_notes: 'Quarantined before delivery.' },
    },
    {
      plan: { name: 'Spray common passwords', mitre_tactic: 'TA0006', mitre_technique: 'T1110.003' },
      target: 'Directory server',
      seen: { logged: true, prevented: false, alerted: true, log_notes: 'No account reached its lockout.' },
    },
  ],
  'Moving about': [
    {
      plan: { name: 'Schedule a task at sign-in', mitre_tactic: 'TA0003', mitre_technique: 'T1053.005' },
      target: 'Office laptop',
      seen: { logged: true, prevented: false, alerted: false, log_notes: 'Recorded, but no rule reads that log.' },
    },
    {
      plan: { name: 'Read credentials from memory', mitre_tactic: 'TA0006', mitre_technique: 'T1003.001' },
      target: 'Office laptop',
      seen: { logged: true, prevented: true, alerted: true, log_notes: 'The endpoint agent ended the process.' },
    },
    {
      plan: { name: 'Copy files to cloud storage', mitre_tactic: 'TA0010', mitre_technique: 'T1567.002' },
      target: 'Office laptop',
      seen: { logged: false, prevented: false, alerted: false, log_notes: 'Laptops bypass the proxy at home.' },
    },
  ],
};

const EXPECTED = { expected_logging: true, expected_prevention: true, expected_alert_creation: true };
const MINUTE_MS = 60_000;

type Teams = Record<'red' | 'blue', Person>;

/** Red plans and acts, blue says what it saw, and red closes the activity. */
async function carryOut(
  teams: Teams,
  assessment_id: string,
  plan: ActivityChanges,
  seen: Exercise['seen'],
): Promise<void> {
  const { id } = await createActivity(teams.red.acts(), assessment_id, newActivity.parse({ ...plan, ...EXPECTED }));
  const write = (assessment_role: keyof Teams, changes: ActivityChanges): Promise<unknown> =>
    updateActivity(
      teams[assessment_role].acts(),
      { assessment_id, assessment_role },
      id,
      activityChanges.parse(changes),
    );
  const ago = (minutes: number): string => new Date(Date.now() - minutes * MINUTE_MS).toISOString();

  await write('red', {
    activity_start_time: ago(30),
    activity_end_time: ago(20),
    state: 'Waiting Blue',
    visible: true,
  });
  await write('blue', {
    ...seen,
    log_time: seen.logged ? ago(29) : null,
    prevent_time: seen.prevented ? ago(29) : null,
    alert_time: seen.alerted ? ago(24) : null,
    state: 'Waiting Red',
  });
  await write('red', { state: 'Completed' });
}

export async function fillAssessment(admin: Person): Promise<void> {
  const { id: assessment_id } = await createAssessment(admin.acts(), {
    name: 'Head office exercise',
    description: 'From a first mail to data leaving the building: what is logged, stopped and noticed?',
    assessment_type: 'PurpleTeam',
  });
  async function enlist(assessment_role: Side): Promise<Person> {
    const member = await addUser(admin.acts(), assessment_role);
    await assignRole(admin.acts(), { assessment_id, user_id: member.id, assessment_role });
    return member;
  }
  const teams = { red: await enlist('red'), blue: await enlist('blue') };
  await enlist('spectator');

  const assetIds = new Map<string, string>();
  for (const [name, exercises] of Object.entries(phases)) {
    const group = await createGroup(teams.red.acts(), assessment_id, { name, visible: true });
    for (const { plan, target, seen } of exercises) {
      const assetId =
        assetIds.get(target) ?? (await createAsset(teams.red.acts(), asRed(assessment_id), { name: target })).id;
      assetIds.set(target, assetId);
      await carryOut(teams, assessment_id, { ...plan, activity_group_id: group.id, targets: [assetId] }, seen);
    }
  }
}
