import { digest } from '../../basics/hash.js';
import { clip } from '../../basics/plain-text.js';
import { BODY_LIMIT, blocks } from '../markdown.js';

const BEGIN = '<!-- offpeak:begin -->';
const END = /<!-- offpeak:end (open|fixed|dashboard) ([0-9a-f]{8}) ([0-9a-f]{8}) ([0-9a-f]{16}) -->/g;

/** What Offpeak's own part of a body may take. The rest is for the comments around it and for people's notes. */
export const CONTENT_LIMIT = BODY_LIMIT - 5000;

/**
 * The hidden comment that ends Offpeak's part of an issue. It says what Offpeak last wrote there, so that no state is
 * needed to tell whether a write is due, or whether it was Offpeak that closed the issue.
 */
export interface Stamp {
  kind: 'open' | 'fixed' | 'dashboard';
  /** Digests of the `state-name`, the title and the content. */
  shard: string;
  title: string;
  content: string;
}

/** A body taken apart. People may write above and below Offpeak's part. */
export interface Parts {
  above: string;
  content: string;
  stamp?: Stamp;
  below: string;
}

export function shardOf(stateName: string): string {
  return digest(stateName, 8);
}

export function stampOf(kind: Stamp['kind'], stateName: string, title: string, content: string): Stamp {
  return { kind, shard: shardOf(stateName), title: digest(title, 8), content: digest(content) };
}

/** The outermost comments count: any between them are part of quoted code. */
export function partsOf(body: string): Parts {
  const text = body.replaceAll('\r\n', '\n');
  const end = [...text.matchAll(END)].at(-1);
  if (!end) return { above: text.trim(), content: '', below: '' };
  const [comment, kind, shard = '', title = '', content = ''] = end;
  const begin = text.slice(0, end.index).indexOf(BEGIN);
  return {
    above: text.slice(0, Math.max(begin, 0)).trim(),
    content: text.slice(begin < 0 ? 0 : begin + BEGIN.length, end.index).trim(),
    stamp: { kind: kind === 'fixed' || kind === 'dashboard' ? kind : 'open', shard, title, content },
    below: text.slice(end.index + comment.length).trim(),
  };
}

/** A body with new content, which keeps what people wrote around the old as far as it fits. */
export function bodyOf(content: string, stamp: Stamp, present?: Parts): string {
  const end = `<!-- offpeak:end ${stamp.kind} ${stamp.shard} ${stamp.title} ${stamp.content} -->`;
  const ours = blocks(BEGIN, clip(content, BODY_LIMIT - 200), end);
  const room = BODY_LIMIT - ours.length - 10;
  const below = clip(present?.below ?? '', Math.max(room - (present?.above.length ?? 0), room >> 1));
  return blocks(clip(present?.above ?? '', room - below.length), ours, below);
}
