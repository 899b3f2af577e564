const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Spreads the bits of a 32-bit number, so that neighbouring inputs give unrelated outputs. */
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return (twice ^ (twice >>> 15)) >>> 0;
}

/** Two 32-bit halves of a fast hash that is not meant to resist attack. */
export function hashText(text: string): [number, number] {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(high + unit, 0x5bd1e995) ^ (high >>> 13);
  }
  return [scramble(low), scramble(high)];
}

/** A seeded source of numbers and ids. */
export class Random {
  constructor(public state: number) {}

  /** An independent source for one purpose, so that its draws do not shift anyone else's. */
  static forPurpose(seed: number, purpose: string): Random {
    return new Random(hashText(`${seed}/${purpose}`)[0]);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) >>> 0;
    return scramble(this.state) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** Sixteen bytes in unpadded base64, as they appear in change vectors. */
  databaseId(): string {
    const characters = Array.from({ length: 21 }, () => BASE64.charAt(this.below(64)));
    return [...characters, BASE64.charAt(this.below(4) * 16)].join('');
  }

  guid(): string {
    return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () => this.below(16).toString(16));
  }
}
