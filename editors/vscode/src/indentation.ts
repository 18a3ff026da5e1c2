// Where a line belongs while it is typed. The language has no layout rule; `bllp fmt` has the last word.
// editors/nvim/lua/bllp/indent.lua follows the same rules, and tests/editors/typed holds both to them.

const TOKEN =
  /--.*|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)'|(?:(?![λμµ])[\p{L}\p{N}\p{M}_'′])+|=>|\|\||&&|::|\+\+|-[o>]|[<>=!]=|\S/gu;
const ENDS_TERM = /^(?:[)\]}"'?]|(?![λμµ])[\p{L}\p{N}_⊥])/u;
const ENDS_IN_BINDER = /(?:\.|(?:\bmu|[μµ]) \S+ \. \[ \S+ \]|\btick)$/;

const ITEMS = new Set(["def", "assume", "type", "data", "import", "calculus"]);
const NEEDS_MORE = new Set([...ITEMS, "match", "with", "if", "then", "else", "let", "in", "mu", "tick", "costs"]);
/** The construct that each token continues or closes. */
const OPENERS = new Map(
  Object.entries({
    with: "match",
    "|": "match",
    "=>": "match",
    end: "match",
    then: "if",
    else: "if",
    in: "let",
    ")": "(",
    "]": "[",
  }),
);

/** A construct that is not closed yet. */
interface Frame {
  opener: string;
  /** Where its own keywords start a line. */
  base: number;
  /** The level around it. */
  outer: number;
}

/** What is known at the end of some lines of one item. */
class Reading {
  readonly frames: Frame[] = [];
  item = "";
  hasBody = false;
  last = "";
  /** Where a term would start on a new line. */
  level = 0;
  /** The base of the `if` whose `else` was the last token. */
  private elseBase = 0;

  constructor(private readonly unit: number) {}

  frameFor(token: string): Frame | undefined {
    return this.frames.findLast((frame) => frame.opener === OPENERS.get(token));
  }

  readLine(line: string): void {
    const [tokens, indent] = [tokensOf(line), indentOf(line)];
    tokens.forEach((token, at) => {
      // The author's own layout comes before ours.
      if (at === 0 && !OPENERS.has(token) && !this.isComplete()) {
        this.level = indent;
      }
      this.read(token, indent, at === 0, at === tokens.length - 1);
      this.last = token;
    });
    if (tokens.length > 0 && ENDS_IN_BINDER.test(tokens.join(" "))) {
      [this.level, this.last] = [indent + this.unit, "."];
    }
  }

  isComplete(): boolean {
    return ENDS_TERM.test(this.last) && !NEEDS_MORE.has(this.last);
  }

  private read(token: string, indent: number, isFirst: boolean, isLast: boolean): void {
    const frame = this.frameFor(token);
    if (ITEMS.has(token)) {
      [this.item, this.hasBody, this.frames.length, this.level] = [token, false, 0, 2 * this.unit];
    } else if (token === "=" && !this.hasBody) {
      [this.hasBody, this.level] = [true, this.unit];
    } else if (token === "match" || token === "if" || token === "let") {
      const base = token === "if" && this.last === "else" && !isFirst ? this.elseBase : this.level;
      this.frames.push({ opener: token, base, outer: this.level });
      this.level = base + this.unit;
    } else if (token === "(" || token === "[") {
      this.frames.push({ opener: token, base: indent, outer: this.level });
      this.level = isFirst && !isLast ? indent + 1 : Math.max(indent + this.unit, isLast ? 0 : this.level);
    } else if (frame) {
      this.frames.length = this.frames.indexOf(frame) + 1;
      frame.base = isFirst && token !== "=>" ? indent : frame.base;
      this.elseBase = frame.base;
      const isCloser = ["end", ")", "]"].includes(token);
      if (isCloser || token === "else" || token === "in") {
        this.frames.pop();
      }
      this.level = isCloser ? frame.outer : frame.base + (token === "with" || token === "in" ? 0 : this.unit);
    }
  }
}

function tokensOf(line: string): string[] {
  return (line.match(TOKEN) ?? []).filter((token) => !token.startsWith("--"));
}

export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

/** The columns before line `at`, were it to hold `text`. An empty one goes where the next keyword is likely to. */
export function indentation(lineAt: (line: number) => string, at: number, text: string, unit: number): number {
  const [first] = tokensOf(text);
  if (at === 0 || ITEMS.has(first ?? "")) {
    return 0;
  }
  let start = at - 1;
  while (start > 0 && !ITEMS.has(tokensOf(lineAt(start))[0] ?? "")) {
    start -= 1;
  }
  const reading = new Reading(unit);
  for (let line = start; line < at; line += 1) {
    reading.readLine(lineAt(line));
  }

  const [above, inner] = [lineAt(at - 1), reading.frames.at(-1)];
  if (reading.item === "data" && (first === "|" || first === "=" || (!first && /^\s*[|=]/.test(above)))) {
    return unit;
  }
  const frame = first === undefined || first === "=>" ? undefined : reading.frameFor(first);
  if (frame || !reading.isComplete()) {
    return frame?.base ?? reading.level;
  }
  if (!reading.hasBody && (reading.item === "def" || first)) {
    return reading.level;
  }
  const isBracket = inner?.opener === "(" || inner?.opener === "[";
  return first ? reading.level + unit : isBracket ? reading.level : (inner?.base ?? 0);
}

/**
 * The columns that a line gets after a keystroke at the end of `before`, its text up to the cursor;
 * undefined if it stays. A line moves only once its first token is whole, and so not while `in` becomes `insert`.
 */
export function afterKeystroke(
  lineAt: (line: number) => string,
  at: number,
  before: string,
  unit: number,
): number | undefined {
  const typed = before.trimStart();
  const [first] = tokensOf(typed);
  const isAtOnce = ["|", "||", "end", "else", "then", ")", "]", "(", "["].includes(typed);
  if (first === undefined || !(isAtOnce || typed === `${first} `)) {
    return undefined;
  }
  // Only a keyword overrides an indentation that the author chose.
  const ours = ["", "|", "end", "else", "then"].filter((start) => first.startsWith(start));
  const isOurs = ours.some((start) => indentation(lineAt, at, start, unit) === indentOf(before));
  return isOurs || ITEMS.has(first) || OPENERS.has(first) ? indentation(lineAt, at, first, unit) : undefined;
}
