import type { ReportProgress } from '../../projections/shadow.js';

interface Terminal {
  isTTY?: boolean;
  write(text: string): unknown;
}

const CLEAR_LINE = '\r\x1b[K';

/** Keeps one line on a terminal up to date while `work` runs, and clears it afterwards. A pipe or a file gets nothing. */
export async function withProgress<T>(
  activity: string,
  work: (report: ReportProgress) => Promise<T>,
  terminal: Terminal = process.stderr,
): Promise<T> {
  const show = (text: string): unknown => terminal.isTTY && terminal.write(CLEAR_LINE + text);
  show(`${activity}…`);
  try {
    return await work((done, total) => show(`${activity}… ${Math.floor((100 * done) / total)}%`));
  } finally {
    show('');
  }
}
