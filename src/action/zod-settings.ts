// Imported before any schema is made. Most schemas are used once in a run, so compiling them costs more than it saves.
import * as z from 'zod';

z.config({ jitless: true });
