/** Something that the operator must put right. The command line prints the message alone and exits 1. */
export class OperatorError extends Error {
  override name = 'OperatorError';
}
