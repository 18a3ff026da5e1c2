// The server's own requests, as docs/server.md describes them.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** Names a definition by `name`, else by `position`. */
export interface Target {
  textDocument: { uri: string };
  position?: Position;
  name?: string;
}

export interface Entry {
  name: string;
  type: string;
  uses: string | null;
}

export interface Judgement {
  rule: string;
  range: Range;
  term: string;
  type: string;
  variables: Entry[];
  continuations: Entry[];
  notes: string[];
  weight: string | null;
  share: string | null;
}

export interface Definition {
  name: string;
  range: Range;
  costModel: string;
  unit: string;
  type: string | null;
  weight: string | null;
  growth: string | null;
  conditions: string;
  variables: { name: string; meaning: string }[];
  problem: string | null;
  runnable: boolean;
  probeable: boolean;
  hasHoles: boolean;
  judgement: Judgement | null;
}

export interface DerivationNode extends Judgement {
  premises: number[];
}

export interface Derivation {
  name: string;
  problem: string | null;
  nodes: DerivationNode[];
  text: string | null;
}

export interface Row {
  range: Range;
  term: string;
  cost: string;
}

export interface Case {
  arm: { range: Range; term: string } | null;
  facts: string[];
  total: string;
  rows: Row[];
}

export interface Recurrence {
  unit: string;
  left: string | null;
  cases: Case[];
}

export interface GoalVariable extends Entry {
  split: string | null;
}

export interface Goal {
  name: string;
  range: Range;
  type: string;
  variables: GoalVariable[];
  facts: string[];
  costLeft: string | null;
}

export interface Point {
  size: number;
  cost: number;
  bound: string | null;
  call: string;
  input: string;
}

export interface Probed {
  points: Point[];
  remarks: string[];
  problem: string | null;
}

export interface Series {
  label: string;
  points: { size: number; bound: number }[];
}

export interface Plot {
  unit: string;
  series: Series[];
}

export interface Run {
  problem: string | null;
  summary: string;
}

export interface Configuration {
  index: number;
  rule: string | null;
  term: string;
  range: Range | null;
  environment: { name: string; value: string }[];
  stack: string[];
  cost: number;
  weight: string | null;
}

export interface Trace {
  unit: string;
  bound: string | null;
  problem: string | null;
  more: boolean;
  value: string | null;
  steps: Configuration[];
}

/** For each request `bllp/…`, what it takes besides a target, and what it gives. */
interface Requests {
  judgement: { options: object; result: Definition };
  derivation: { options: { format?: "tree" | "latex" }; result: Derivation };
  recurrence: { options: object; result: Recurrence };
  goals: { options: object; result: { goals: Goal[] } };
  probe: { options: { maxSize: number }; result: Probed };
  plot: { options: { maxSize: number }; result: Plot };
  run: { options: object; result: Run };
  trace: { options: { start: number; count: number; input: string | null }; result: Trace };
}

export type Question = keyof Requests;
export type Options<Q extends Question> = Requests[Q]["options"];
export type Answer<Q extends Question> = Requests[Q]["result"];
