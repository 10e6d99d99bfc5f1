import { z } from 'zod';
import type { Activity } from '../../events/assessments/activity.js';
import { activityState, priority, severity } from '../../events/assessments/activity-fields.js';

const coverage = {
  completed: z.int(),
  average_coverage_score: z.number().nullable().describe('Over the completed activities that have a score'),
};
const seconds = z.number().nullable();
const severityPairs = z.array(
  z.object({ expected: severity, actual: severity.nullable().describe('Null if none was recorded'), count: z.int() }),
);

export const figures = z.object({
  total: z.int(),
  by_state: z.record(activityState, z.int()),
  ...coverage,
  by_priority: z.array(z.object({ priority: priority.nullable(), ...coverage })),
  by_tactic: z.array(z.object({ mitre_tactic: z.string().nullable(), ...coverage })),
  by_technique: z.array(z.object({ mitre_technique: z.string().nullable(), ...coverage })),
  mean_time_to_alert_seconds: seconds,
  mean_time_from_alert_to_notification_seconds: seconds,
  alert_severity: severityPairs,
  stakeholder_notification_severity: severityPairs,
});

export type Figures = z.infer<typeof figures>;
type Coverage = Pick<Figures, keyof typeof coverage>;

/** The fields of an activity that the figures rest on. */
export const MEASURED = [
  'state',
  'priority',
  'mitre_tactic',
  'mitre_technique',
  'activity_coverage_score',
  'activity_start_time',
  'expected_severity',
  'alerted',
  'alert_time',
  'alert_severity',
  'stakeholder_notification_created',
  'stakeholder_notification_time',
  'stakeholder_notification_severity',
] as const;
export type Measured = Pick<Activity, (typeof MEASURED)[number]>;

/** To two decimals. Nulls are left out. */
function mean(values: (number | null)[]): number | null {
  const known = values.filter((value) => value !== null);
  if (known.length === 0) return null;
  return Math.round((100 * known.reduce((sum, value) => sum + value, 0)) / known.length) / 100;
}

function coverageOf(rows: Measured[]): Coverage {
  return { completed: rows.length, average_coverage_score: mean(rows.map((row) => row.activity_coverage_score)) };
}

/** One entry for each value that occurs: in the order of `ranks` or else by code point, and null last. */
function coverageBy<Field extends 'priority' | 'mitre_tactic' | 'mitre_technique'>(
  rows: Measured[],
  field: Field,
  ranks?: string[],
): (Pick<Measured, Field> & Coverage)[] {
  const groups = new Map<string | null, Measured[]>();
  for (const row of rows) {
    const key = row[field] || null;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(row);
  }
  const keys = ranks ?? [...groups.keys()].filter((key) => key !== null).sort();
  return [...keys, null].flatMap((key) => {
    const group = groups.get(key);
    return group ? [{ ...({ [field]: key } as Pick<Measured, Field>), ...coverageOf(group) }] : [];
  });
}

/** Null also if it would be negative, which only a mistyped time or a wrong clock can cause. */
function secondsBetween(from: string | null, to: string | null): number | null {
  const elapsed = from && to ? (Date.parse(to) - Date.parse(from)) / 1000 : null;
  return elapsed !== null && elapsed >= 0 ? elapsed : null;
}

function compareSeverity(
  rows: Measured[],
  field: 'alert_severity' | 'stakeholder_notification_severity',
): Figures[typeof field] {
  const pairs = severity.options.flatMap((expected) =>
    [...severity.options, null].map((actual) => ({
      expected,
      actual,
      count: rows.filter((row) => row.expected_severity === expected && row[field] === actual).length,
    })),
  );
  return pairs.filter((pair) => pair.count > 0);
}

export function figuresOf(rows: Measured[]): Figures {
  const completed = rows.filter((row) => row.state === 'Completed');
  const alerted = completed.filter((row) => row.alerted);
  const escalated = alerted.filter((row) => row.stakeholder_notification_created);
  const byState = activityState.options.map((state) => [state, rows.filter((row) => row.state === state).length]);
  return {
    total: rows.length,
    by_state: Object.fromEntries(byState),
    ...coverageOf(completed),
    by_priority: coverageBy(completed, 'priority', priority.options),
    by_tactic: coverageBy(completed, 'mitre_tactic'),
    by_technique: coverageBy(completed, 'mitre_technique'),
    mean_time_to_alert_seconds: mean(alerted.map((row) => secondsBetween(row.activity_start_time, row.alert_time))),
    mean_time_from_alert_to_notification_seconds: mean(
      escalated.map((row) => secondsBetween(row.alert_time, row.stakeholder_notification_time)),
    ),
    alert_severity: compareSeverity(completed, 'alert_severity'),
    stakeholder_notification_severity: compareSeverity(completed, 'stakeholder_notification_severity'),
  };
}
