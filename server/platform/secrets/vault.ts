import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { weaknessOf } from './secret-strength';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Everything that rests on TESSERA_SECRET. */
export class Vault {
  private readonly sealingKey: Buffer;

  constructor(private readonly secret: string) {
    this.sealingKey = this.keyFor('sealing');
  }

  get weakness(): string | undefined {
    return weaknessOf(this.secret);
  }

  /** A key of its own for each purpose, so that none can stand in for another. */
  keyFor(purpose: string): Buffer {
    return Buffer.from(hkdfSync('sha256', this.secret, 'tessera', purpose, 32));
  }

  /** Store the result within `whileSecretHolds`, in one of the `SEALED_COLUMNS`. */
  seal(plain: Uint8Array): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.sealingKey, nonce);
    return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]).toString(
      'base64url',
    );
  }

  /** Throws if `sealed` was made under another secret. */
  open(sealed: string): Buffer {
    const bytes = Buffer.from(sealed, 'base64url');
    const decipher = createDecipheriv('aes-256-gcm', this.sealingKey, bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
  }

  opens(sealed: string): boolean {
    try {
      this.open(sealed);
      return true;
    } catch {
      return false;
    }
  }
}
