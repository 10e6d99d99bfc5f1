import type { HonoRequest } from 'hono';
import { ApiError, tooLarge } from '../errors/api-error.js';

const MAX_BODY_BYTES = 512 * 1024;

export const malformed = (message: string): ApiError => new ApiError(400, 'MALFORMED_REQUEST', message);

async function readBytes(request: HonoRequest): Promise<Uint8Array> {
  const declared = request.header('content-length');
  if (Number(declared) > MAX_BODY_BYTES) throw tooLarge('A request body', MAX_BODY_BYTES);
  if (declared !== undefined) return new Uint8Array(await request.arrayBuffer());

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.raw.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw tooLarge('A request body', MAX_BODY_BYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

async function readText(request: HonoRequest): Promise<string> {
  try {
    return utf8.decode(await readBytes(request));
  } catch (error) {
    throw error instanceof ApiError ? error : malformed('The body is cut short, or is not UTF-8.');
  }
}

/** Whatever the `Content-Type` says: the API takes no cookies, so a cross-site form gains nothing by it. */
export async function readJson(request: HonoRequest): Promise<unknown> {
  const text = await readText(request);
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw malformed('The body is not valid JSON.');
  }
}

async function formEntries(request: HonoRequest): Promise<[string, unknown][]> {
  const text = await readText(request);
  const type = request.header('content-type') ?? '';
  if (!type.startsWith('multipart/form-data')) return [...new URLSearchParams(text)];
  try {
    return [...(await new Response(text, { headers: { 'content-type': type } }).formData())];
  } catch {
    throw malformed('The body is not a valid form.');
  }
}

export const readForm = async (request: HonoRequest): Promise<Record<string, unknown>> =>
  Object.fromEntries(await formEntries(request));

/** A form's text fields, with every value of a repeated one. */
export async function readFormFields(request: HonoRequest): Promise<URLSearchParams> {
  const entries = await formEntries(request);
  return new URLSearchParams(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}
