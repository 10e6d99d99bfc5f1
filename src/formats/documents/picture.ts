import type { Picture } from './document.js';

type Size = Pick<Picture, 'width' | 'height'>;

function pngSize(file: Buffer): Size | null {
  if (file.length < 24 || file.toString('latin1', 12, 16) !== 'IHDR') return null;
  return { width: file.readUInt32BE(16), height: file.readUInt32BE(20) };
}

/** The markers C0 to CF start a frame, but for three that hold coding tables. */
const startsFrame = (marker: number): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

function jpegSize(file: Buffer): Size | null {
  for (let at = 2; at + 9 <= file.length && file[at] === 0xff; ) {
    const marker = file.readUInt8(at + 1);
    if (startsFrame(marker)) return { height: file.readUInt16BE(at + 5), width: file.readUInt16BE(at + 7) };
    at += marker === 0xff ? 1 : 2 + file.readUInt16BE(at + 2);
  }
  return null;
}

/** Null if the file's header gives no size, without which it cannot be laid out. */
export function readPicture(bytes: Buffer): Picture | null {
  const type = bytes[0] === 0xff ? 'jpeg' : 'png';
  const size = type === 'png' ? pngSize(bytes) : jpegSize(bytes);
  return size?.width && size.height ? { bytes, type, ...size } : null;
}
