import { expect } from 'vitest';

/** A restore that is drawn blindly nearly always finds nothing to bring back, so deletions are remembered. */
function restore({ random, things }) {
  const thing = random.pick(things.filter(({ isDeleted }) => isDeleted));
  if (!thing) return null;
  const cascade = random.chance(0.7);
  return thing.client.put(`${thing.path}/restore?cascade=${cascade}`).then((response) => {
    // After a plain restore, a cascading one may still follow.
    if (cascade && response.body.error_code !== 'PARENT_DELETED') thing.isDeleted = false;
    return response;
  });
}

function remove({ random, things }) {
  const thing = random.pick(things);
  thing.isDeleted = true;
  return thing.client.delete(thing.path);
}

function edit({ random, things }) {
  const thing = random.pick(things.filter(({ edit }) => edit));
  return thing.client.put(thing.path, thing.edit());
}

function erase({ random, things }) {
  const { client, path } = random.pick(things.filter(({ erasable }) => erasable));
  return client.post(`${path}/erase`);
}

const move = ({ random, moves }) => random.pick(moves)();

const WEIGHTS = [
  [move, 16],
  [edit, 8],
  [remove, 7],
  [restore, 8],
  [erase, 1],
];
const STEPS = WEIGHTS.flatMap(([step, weight]) => Array(weight).fill(step));

/** A step may well be refused, since it knows nothing of the others. It may not break the server. */
export async function randomStep(world) {
  const response = await world.random.pick(STEPS)(world);
  if (response) expect(response.status, JSON.stringify(response.body)).toBeLessThan(500);
}
