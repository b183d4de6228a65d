import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from 'node:crypto';

/** Layout: this mark, the salt, the key check, the nonce, the ciphertext, the tag. */
const MARK = Buffer.from('offpeak sealed 1\n');
const SALT_END = MARK.length + 16;
const CHECK_END = SALT_END + 8;
const HEADER_END = CHECK_END + 12;
const TAG_LENGTH = 16;

interface Derived {
  salt: Buffer;
  key: Buffer;
  /** Stored in the clear, to tell a wrong key from damage. */
  check: Buffer;
}

export type Unsealed =
  /** `isCurrent` is false when saving would seal it differently, as after a key has been added or changed. */
  { bytes: Buffer; isCurrent: boolean } | { problem: 'no key' | 'wrong key' | 'damaged' | 'newer' };

export interface Seal {
  seal(bytes: Buffer): Buffer;
  unseal(stored: Buffer): Unsealed;
}

function derive(secret: string, salt: Buffer): Derived {
  const bytes = scryptSync(secret, salt, 40);
  return { salt, key: bytes.subarray(0, 32), check: bytes.subarray(32) };
}

function decrypt(stored: Buffer, key: Buffer): Buffer | undefined {
  const decipher = createDecipheriv('aes-256-gcm', key, stored.subarray(CHECK_END, HEADER_END));
  decipher.setAAD(stored.subarray(0, HEADER_END)).setAuthTag(stored.subarray(-TAG_LENGTH));
  try {
    return Buffer.concat([decipher.update(stored.subarray(HEADER_END, -TAG_LENGTH)), decipher.final()]);
  } catch {
    return undefined;
  }
}

/** AES-256-GCM under a key derived with scrypt. The first secret seals and any opens; with none, bytes pass as they are. */
export function sealWith(secrets: string[]): Seal {
  const [first] = secrets;
  let writing: Derived | undefined;
  return {
    seal(bytes): Buffer {
      if (first === undefined) return bytes;
      writing ??= derive(first, randomBytes(SALT_END - MARK.length));
      const nonce = randomBytes(HEADER_END - CHECK_END);
      const header = Buffer.concat([MARK, writing.salt, writing.check, nonce]);
      const cipher = createCipheriv('aes-256-gcm', writing.key, nonce).setAAD(header);
      return Buffer.concat([header, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
    },
    unseal(stored): Unsealed {
      if (!stored.subarray(0, MARK.length).equals(MARK)) {
        const isNewer = /^offpeak sealed \d+\n/.test(stored.toString('latin1', 0, 32));
        return isNewer ? { problem: 'newer' } : { bytes: stored, isCurrent: first === undefined };
      }
      if (stored.length < HEADER_END + TAG_LENGTH) return { problem: 'damaged' };
      for (const secret of secrets) {
        const derived = derive(secret, Buffer.from(stored.subarray(MARK.length, SALT_END)));
        if (!derived.check.equals(stored.subarray(SALT_END, CHECK_END))) continue;
        if (secret === first) writing = derived;
        const bytes = decrypt(stored, derived.key);
        return bytes ? { bytes, isCurrent: secret === first } : { problem: 'damaged' };
      }
      return { problem: first === undefined ? 'no key' : 'wrong key' };
    },
  };
}
