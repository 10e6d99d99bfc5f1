import { z } from 'zod';

export const verdict = z.enum(['pass', 'fail', 'n/a']);
export type Verdict = z.infer<typeof verdict>;

export const evaluation = z
  .object({
    logged_evaluation: verdict,
    prevented_evaluation: verdict,
    alerted_evaluation: verdict,
    stakeholder_notified_evaluation: verdict,
  })
  .meta({ id: 'Evaluation' });

export interface Evaluated {
  evaluation: z.infer<typeof evaluation>;
  activity_coverage_score: number | null;
}

type Expectation = `expected_${'logging' | 'prevention' | 'alert_creation' | 'stakeholder_notification'}`;
type Observation = 'logged' | 'prevented' | 'alerted' | 'stakeholder_notification_created';

function judge(expected: boolean | null, observed: boolean | null): Verdict {
  if (!expected) return 'n/a';
  return observed ? 'pass' : 'fail';
}

/** Only what was expected counts: an alert that nobody asked for makes up for nothing. */
export function evaluate(activity: Record<Expectation | Observation, boolean | null>): Evaluated {
  const verdicts = {
    logged_evaluation: judge(activity.expected_logging, activity.logged),
    prevented_evaluation: judge(activity.expected_prevention, activity.prevented),
    alerted_evaluation: judge(activity.expected_alert_creation, activity.alerted),
    stakeholder_notified_evaluation: judge(
      activity.expected_stakeholder_notification,
      activity.stakeholder_notification_created,
    ),
  };
  const expected = Object.values(verdicts).filter((result) => result !== 'n/a');
  const passed = expected.filter((result) => result === 'pass');
  return {
    evaluation: verdicts,
    activity_coverage_score: expected.length > 0 ? Math.round((100 * passed.length) / expected.length) : null,
  };
}
