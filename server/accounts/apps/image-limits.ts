/** As base64, it must fit in one request. The dashboard scales larger files down. */
export const MAX_IMAGE_BYTES = 700_000;
export const MAX_IMAGE_SIDE = 4096;
