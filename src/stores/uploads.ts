import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const RETENTION_DAYS = 30;

/** This run's own artifacts. It cannot write or delete those of another run. */
export interface Uploads {
  /** Returns the artifact's id. */
  upload(name: string, bytes: Buffer): Promise<number | undefined>;
  remove(name: string): Promise<void>;
}

export function runUploads(tempDir: string): Uploads {
  return {
    async upload(name, bytes): Promise<number | undefined> {
      const { default: client } = await import('@actions/artifact');
      const folder = await mkdtemp(join(tempDir, 'offpeak-'));
      // An artifact that is not archived takes its file's name.
      const file = join(folder, name);
      try {
        await writeFile(file, bytes);
        return (await client.uploadArtifact(name, [file], folder, { skipArchive: true, retentionDays: RETENTION_DAYS }))
          .id;
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
    async remove(name): Promise<void> {
      const { default: client, ArtifactNotFoundError } = await import('@actions/artifact');
      await client.deleteArtifact(name).catch((error: unknown) => {
        if (!(error instanceof ArtifactNotFoundError)) throw error;
      });
    },
  };
}
