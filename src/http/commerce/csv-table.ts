import type { Cell } from '../../formats/csv-writer.js';
import { csvDownload } from '../download.js';

/** A download whose columns are named after the records' fields. */
export function csvTable<Column extends string>(
  name: string,
  columns: readonly Column[],
  records: AsyncIterable<Record<NoInfer<Column>, Cell>> | Iterable<Record<NoInfer<Column>, Cell>>,
): Promise<Response> {
  async function* rows(): AsyncGenerator<Cell[]> {
    for await (const record of records) yield columns.map((column) => record[column]);
  }
  return csvDownload(name, [...columns], rows());
}
