// What `\name` stands for, and when it is certain not to be a λ-abstraction over `name`.

/** These cannot start a name, so they are replaced as soon as they are complete. */
// prettier-ignore
const PUNCTUATION: Record<string, string> = {
  "-o": "⊸", "->": "→", "<=": "≤", "~": "¬", "*": "·",
  "^0": "⁰", "^1": "¹", "^2": "²", "^3": "³", "^4": "⁴", "^5": "⁵", "^6": "⁶", "^7": "⁷", "^8": "⁸", "^9": "⁹",
};

/** Nobody calls a variable one of these, so a space after it is enough. */
// prettier-ignore
const SYNTAX: Record<string, string> = {
  lambda: "λ", mu: "μ", bot: "⊥", forall: "∀", exists: "∃", cdot: "·", multimap: "⊸", rightarrow: "→",
};

/** `\leq x y.` and `\alpha.` are ordinary abstractions, so these need more evidence. */
// prettier-ignore
const LIKELY_NAMES: Record<string, string> = {
  to: "→", neg: "¬", leq: "≤", aleph: "ℵ",
  alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ε", zeta: "ζ", eta: "η", theta: "θ",
  iota: "ι", kappa: "κ", nu: "ν", xi: "ξ", pi: "π", rho: "ρ", sigma: "σ", tau: "τ",
  upsilon: "υ", phi: "φ", chi: "χ", psi: "ψ", omega: "ω",
  Gamma: "Γ", Delta: "Δ", Theta: "Θ", Xi: "Ξ", Pi: "Π", Sigma: "Σ", Phi: "Φ", Psi: "Ψ", Omega: "Ω",
};

export const WORDS: ReadonlyMap<string, string> = new Map(Object.entries({ ...SYNTAX, ...LIKELY_NAMES }));

export interface Replacement {
  /** The column of the backslash. */
  start: number;
  abbreviation: string;
  symbol: string;
}

/** The `\word` that a text ends in. */
export function trailingWord(text: string): { start: number; word: string } | undefined {
  const start = text.lastIndexOf("\\");
  const word = text.slice(start + 1);
  return start >= 0 && /^[A-Za-z]+$/.test(word) ? { start, word } : undefined;
}

/** What to replace once `typed` has been typed after `before`, the line so far. */
export function replacementFor(before: string, typed: string): Replacement | undefined {
  const line = before + typed;
  for (const [name, symbol] of Object.entries(PUNCTUATION)) {
    const abbreviation = `\\${name}`;
    if (line.endsWith(abbreviation)) {
      return { start: line.length - abbreviation.length, abbreviation, symbol };
    }
  }

  const found = trailingWord(before);
  const symbol = found && WORDS.get(found.word);
  if (!found || symbol === undefined || /^[\p{XID_Continue}'′]/u.test(typed)) {
    return undefined;
  }
  const endsParameter = found.word in SYNTAX ? /^\./ : /^[\s.]/;
  const followsBinder = /(?:[λμµ\\[]|\bmu|\\lambda)\s*$/.test(before.slice(0, found.start));
  if (endsParameter.test(typed) && !followsBinder) {
    return undefined;
  }
  return { start: found.start, abbreviation: `\\${found.word}`, symbol };
}
