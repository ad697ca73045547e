import { and, eq, not, type SQL, sql } from 'drizzle-orm';
import { imageSize } from 'image-size';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { tapMapImages } from '@/db/schema/dashboard';
import { invalid, Refusal } from '@/server/platform/refusal';
import { MAX_IMAGE_BYTES, MAX_IMAGE_SIDE } from './image-limits';
import { tapMapKey } from './tap-maps';

const MAX_IMAGES = 100;

/** What each type starts with, and the mark that a cut file lacks. */
const FORMATS = [
  { type: 'image/png', start: '89504e470d0a1a0a', end: '49454e44ae426082' },
  { type: 'image/jpeg', start: 'ffd8ff', end: 'ffd9' },
] as const;

export const tapMapImageInput = tapMapKey.extend({ image: z.base64('must be base64').nullable() });

type Key = z.output<typeof tapMapKey>;

export interface TapMapImage {
  /** A `data:` URL. The image has no address of its own, so no browser can be led to open it as a page. */
  url: string;
  width: number;
  height: number;
}

const isOf = ({ kind, family = '' }: Key): SQL =>
  sql`(${tapMapImages.kind}, ${tapMapImages.family}) = (${kind}, ${family})`;

export async function readTapMapImage(db: Db, appId: number, key: Key): Promise<TapMapImage | null> {
  const [image] = await db
    .select()
    .from(tapMapImages)
    .where(and(eq(tapMapImages.appId, appId), isOf(key)));
  if (!image) return null;
  return {
    url: `data:${image.type};base64,${image.base64}`,
    ...measure(Buffer.from(image.base64, 'base64')),
  };
}

/** Null takes the image away. */
export async function saveTapMapImage(
  db: Db,
  appId: number,
  { image, ...key }: z.output<typeof tapMapImageInput>,
): Promise<void> {
  const ofApp = eq(tapMapImages.appId, appId);
  if (image === null) return void (await db.delete(tapMapImages).where(and(ofApp, isOf(key))));

  const fields = { type: checkImage(Buffer.from(image, 'base64')), base64: image };
  if ((await db.$count(tapMapImages, and(ofApp, not(isOf(key))))) >= MAX_IMAGES)
    throw new Refusal('conflict', `An app has at most ${MAX_IMAGES} screenshots. Remove one first.`);
  await db
    .insert(tapMapImages)
    .values({ appId, kind: key.kind, family: key.family ?? '', ...fields })
    .onConflictDoUpdate({
      target: [tapMapImages.appId, tapMapImages.kind, tapMapImages.family],
      set: fields,
    });
}

function checkImage(bytes: Buffer): (typeof FORMATS)[number]['type'] {
  if (bytes.length > MAX_IMAGE_BYTES)
    throw invalid('image', `image: is larger than ${MAX_IMAGE_BYTES / 1000} kB`);
  const format = FORMATS.find(({ start }) => bytes.toString('hex', 0, start.length / 2) === start);
  if (!format) throw invalid('image', 'image: must be a PNG or JPEG file, whatever its name says');
  const { width, height } = measure(bytes);
  if (!width || !height || !bytes.includes(format.end, 0, 'hex'))
    throw invalid('image', 'image: is damaged or cut short');
  if (Math.max(width, height) > MAX_IMAGE_SIDE)
    throw invalid('image', `image: is more than ${MAX_IMAGE_SIDE} pixels wide or high`);
  return format.type;
}

/** As a browser shows it, or zero if it cannot be read. */
function measure(bytes: Buffer): Omit<TapMapImage, 'url'> {
  try {
    const { width, height, orientation = 1 } = imageSize(bytes);
    // EXIF's orientations from 5 on are turned by a quarter.
    return orientation >= 5 ? { width: height, height: width } : { width, height };
  } catch {
    return { width: 0, height: 0 };
  }
}
