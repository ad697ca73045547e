import { type ReactNode, useRef } from 'react';
import { api, change } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Confirm } from '@/components/ui/dialog';
import { ProblemText } from '@/components/ui/notice';
import { useAction } from '@/components/ui/use-action';
import { MAX_IMAGE_BYTES } from '@/server/accounts/apps/image-limits';

/** Twice what the map is drawn at. */
const SCALED_SIDE = 1200;

export function ScreenshotButtons({
  kind,
  family,
  hasOne,
}: {
  kind: string;
  family: string | null;
  hasOne: boolean;
}): ReactNode {
  const { appId } = useApp();
  const input = useRef<HTMLInputElement>(null);
  const save = (image: string | null): Promise<unknown> =>
    change(api.reports.saveTapMapImage.mutate({ appId, kind, family, image }));
  const saving = useAction(async (file: File) =>
    save(await base64Of(file.size > MAX_IMAGE_BYTES ? await scaledDown(file) : file)),
  );
  return (
    <>
      <ProblemText error={saving.error} />
      <input
        ref={input}
        type="file"
        accept="image/png,image/jpeg"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) saving.run(target.files[0]);
          // Or the same file could not be chosen again.
          target.value = '';
        }}
      />
      {hasOne ? (
        <Confirm
          small
          tone="plain"
          action="Remove screenshot"
          title="Remove this screenshot?"
          onConfirm={() => save(null)}
        >
          It is deleted for the whole team. The regions keep their places.
        </Confirm>
      ) : (
        <Button small title="A PNG or JPEG, cropped to the widget" onClick={() => input.current?.click()}>
          Add screenshot
        </Button>
      )}
    </>
  );
}

async function scaledDown(file: File): Promise<Blob> {
  const image = await createImageBitmap(file).catch(() => {
    throw new Error('This file is no PNG or JPEG.');
  });
  const scale = Math.min(1, SCALED_SIDE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.ceil(image.width * scale), Math.ceil(image.height * scale));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
}

async function base64Of(blob: Blob): Promise<string> {
  return btoa(
    Array.from(new Uint8Array(await blob.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''),
  );
}
