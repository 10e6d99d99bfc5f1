import { expect, it } from 'vitest';
import { useServer } from '../support/server.js';
import { useExercises } from './exercise.js';

const server = useServer();
const givenExercise = useExercises(server);

const minute = (n) => new Date(Date.UTC(2030, 0, 1, 9, n)).toISOString();
const done = { state: 'Completed', visible: true, expected_logging: true };

it('the figures cover completed activities only', async () => {
  const { red, add } = await givenExercise();
  expect(await red.ok.get('/statistics')).toMatchObject({ total: 0, average_coverage_score: null, by_tactic: [] });

  const alert = (from, to) => ({
    alerted: true,
    activity_start_time: minute(from),
    alert_time: minute(to),
    expected_severity: 'High',
  });
  const notified = { stakeholder_notification_created: true, stakeholder_notification_time: minute(40) };
  await add('activities', {
    ...done,
    ...alert(0, 10),
    ...notified,
    logged: true,
    priority: 'High',
    mitre_tactic: 'TA0007',
    alert_severity: 'Low',
  });
  await add('activities', {
    ...done,
    ...alert(0, 20),
    priority: 'Low',
    mitre_tactic: 'TA0007',
    mitre_technique: 'T1016',
  });
  await add('activities', { ...done, ...alert(30, 20), priority: 'Low', alert_severity: 'Low' });
  await add('activities', { state: 'Completed' });
  await add('activities', { ...done, ...alert(0, 50), state: 'Cancelled', logged: true });
  await red.ok.delete(`/activities/${(await add('activities', done)).id}`);

  expect(await red.ok.get('/statistics')).toMatchObject({
    total: 5,
    by_state: { Pending: 0, Completed: 4, Cancelled: 1 },
    completed: 4,
    average_coverage_score: 33.33,
    by_priority: [
      { priority: 'Low', completed: 2, average_coverage_score: 0 },
      { priority: 'High', completed: 1, average_coverage_score: 100 },
      { priority: null, completed: 1, average_coverage_score: null },
    ],
    by_tactic: [
      { mitre_tactic: 'TA0007', average_coverage_score: 50 },
      { mitre_tactic: null, completed: 2 },
    ],
    by_technique: [
      { mitre_technique: 'T1016', average_coverage_score: 0 },
      { mitre_technique: null, completed: 3 },
    ],
    mean_time_to_alert_seconds: 900,
    mean_time_from_alert_to_notification_seconds: 1800,
    alert_severity: [
      { expected: 'High', actual: 'Low', count: 2 },
      { expected: 'High', actual: null, count: 1 },
    ],
    stakeholder_notification_severity: [{ expected: 'High', actual: null, count: 3 }],
  });
});

it("at every past position, red's figures are those that it was shown then", async () => {
  const { red, add } = await givenExercise();
  const group = await add('groups');
  const { id, created_at } = await add('activities', { ...done, activity_group_id: group.id });
  const shown = new Map();
  for (const act of [
    () => red.post('/activities', { name: 'Second', ...done }),
    () => red.put(`/activities/${id}`, { logged: true }),
    () => red.delete(`/groups/${group.id}`),
    () => red.put(`/groups/${group.id}/restore?cascade=true`),
    () => red.delete(`/activities/${id}`),
  ]) {
    shown.set((await act()).position, await red.ok.get('/statistics'));
  }
  expect([...shown.values()].map((figures) => figures.average_coverage_score)).toEqual([0, 50, 0, 50, 0]);
  for (const [position, figures] of shown) expect(await red.ok.get(`/statistics?at=${position}`)).toEqual(figures);
  expect((await red.ok.get(`/statistics?at=${created_at}`)).total).toBe(1);
  expect((await red.ok.get('/statistics?at=2000-01-01T00:00:00Z')).total).toBe(0);
  expect((await red.get('/statistics?at=yesterday')).status).toBe(422);
});

it("blue's past figures cover what was visible then and is now", async () => {
  const { red, blue, add } = await givenExercise();
  const [closed, open] = [await add('groups'), await add('groups', { visible: true })];
  const made = (mitre_tactic, fields = {}) => add('activities', { ...done, mitre_tactic, ...fields });
  await made('always');
  await made('group revealed since', { activity_group_id: closed.id });
  await made('group hidden since', { activity_group_id: open.id });
  const moved = await made('moved out of a group hidden since', { activity_group_id: open.id });
  const [revealed, hidden, deleted] = [
    await made('revealed since', { visible: false }),
    await made('hidden since'),
    await made('deleted since'),
  ];
  const { position } = await red.put('', { name: 'Before the retest' });

  await red.ok.put(`/activities/${moved.id}`, { activity_group_id: null });
  await red.ok.put(`/activities/${revealed.id}`, { visible: true });
  await red.ok.put(`/activities/${hidden.id}`, { visible: false });
  await red.ok.delete(`/activities/${deleted.id}`);
  await red.ok.put(`/groups/${closed.id}`, { visible: true });
  await red.ok.put(`/groups/${open.id}`, { visible: false });
  const { by_tactic } = await blue.ok.get(`/statistics?at=${position}`);
  expect(by_tactic.map((entry) => entry.mitre_tactic)).toEqual(['always', 'moved out of a group hidden since']);
  expect((await red.ok.get(`/statistics?at=${position}`)).total).toBe(7);
});
