import { type Services, systemContext } from '../commands/context.js';
import { hasCode } from '../errors/api-error.js';
import { addUser, type Person } from './accounts.js';
import { fillAssessment } from './assessment.js';
import { fillCommerce } from './commerce.js';
import { describeSignIns } from './sign-ins.js';

/** The first admin may have signed in or changed its password: the log is empty while it is about nobody else. */
async function holdsOnlyFirstAdmin({ db }: Services): Promise<boolean> {
  const first = db.selectFrom('journal').select('entity_id').where('position', '=', 1);
  return !(await db
    .selectFrom('journal')
    .select('position')
    .where('entity_id', '!=', first)
    .limit(1)
    .executeTakeFirst());
}

/** The demo's own admin, unless the log is in use. Of two nodes that start together, one wins its unique email. */
async function claimEmptyLog(services: Services): Promise<Person | null> {
  if (!(await holdsOnlyFirstAdmin(services))) return null;
  return addUser(systemContext(services), 'admin', { role: 'super_admin' }).catch((error) =>
    hasCode(error, 'USER_ALREADY_EXISTS') ? null : Promise.reject(error),
  );
}

/** Fills an empty log through the same commands as the API, and answers with what to tell the operator. */
export async function fillDemo(services: Services): Promise<string> {
  const admin = await claimEmptyLog(services);
  if (admin) {
    await addUser(admin.acts(), 'auditor', { role: 'auditor' });
    await fillAssessment(admin);
    await fillCommerce(admin);
  }
  const outcome = admin ? 'The demo is ready.' : 'The log is not empty, so --demo added nothing.';
  return [outcome, ...(await describeSignIns(services)), ''].join('\n');
}
