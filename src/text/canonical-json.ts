import { stringify } from 'safe-stable-stringify';

/**
 * The RFC 8785 form of a JSON value: `JSON.stringify` with every object's keys in UTF-16 order. A test holds this to
 * the RFC's reference implementation, which takes twice as long.
 */
export const canonicalJson = (value: unknown): string => stringify(value) ?? 'null';
