// What the Python files in the folder above send to the browser.

/** The name of an array type, and the array's bytes in base 64. */
export type Packed = ["Uint8Array" | "Uint16Array" | "Uint32Array" | "Float32Array", string];
export type Numbers = Uint8Array | Uint16Array | Uint32Array | Float32Array;
export type Kind = "existence" | "absence" | "ignore";
export type Role = "overlap" | "outlier" | "generalist";

/** Nodes of one colour: a community, or those with one known label. */
export interface Group {
  title: string;
  colour: string;
}

export interface Community extends Group {
  number: number;
  name: string;
  /** The members in each part, and those of the studied part whose main community it is. */
  sizes: number[];
  size: number;
  stability: number | null;
  leaders: string[][];
  origin?: string;
}

/** `codes` counts through `groups` from 1, and is 0 for a node without the label. */
export interface SentLabel {
  title: string;
  groups: Group[];
  codes: Packed;
  /** Where the groups are the bands of a scale, each node's own value. */
  values?: string[];
}

export interface SentGraph {
  arrays: Record<string, Packed>;
  names: string[];
  partNames: string[];
  allNodes: number;
  large: boolean;
  style: "columns" | "rows" | "matrix" | "map";
  layout: string;
  labels: SentLabel[];
  frame: { key: string; extent: number[]; partSizes: number[] };
  periods: { labels: string[]; shown: string; sets: Group[][] } | null;
}

/** An entropy bar. `shares` has [column, strength] for the node's strongest columns. */
export interface Divided {
  position: number;
  name: string;
  entropy: number;
  shares: [number, number][];
}

export interface SentFound {
  key: string;
  arrays: Record<string, Packed>;
  communities: Community[];
  discs: number[][];
  studied: number;
  /** For each role that some node has, how many of the studied part have it, and how many in all. */
  roles: Partial<Record<Role, number[]>>;
  divided: Divided[];
  /** The strongest columns of each generalist that is drawn. */
  spreads: [number, number][][];
  stability: SentLabel | null;
}

export interface Tie {
  a: number;
  b: number;
  path: number[][];
  said: string;
  line: { width: number; dash?: string };
}

export interface Bridge {
  position: number;
  name: string;
  part: string;
  links: number;
}

/** Laid out for `size`, in pixels. `tie` is the last that was clicked. */
export interface SentOverview {
  size: number[];
  key: string;
  bubbles: { column: number; at: number[]; radius: number }[];
  ties: Tie[];
  names: { text: string; at: number[]; anchors: string[] }[];
  tie: { a: number; b: number; bridges: Bridge[] } | null;
}

export interface Pair {
  a: number;
  b: number;
  kind: Kind;
  gamma: number | null;
  names: string[];
  L: number;
  holds: boolean | null;
  against?: number;
  conflicts?: boolean;
  /** Whether the other constraints and the pins speak against it. */
  disputed?: boolean;
  /** Whether both of its nodes are pinned. */
  pinned?: boolean;
  pending?: boolean;
}

/** `size` constraints cannot all hold. `unpin`, `k` and `soften` are the remedies that work. */
export interface Conflict {
  size: number;
  pins: { node: number; name: string; names: string[] }[];
  unpin: boolean;
  k: number | null;
  soften: number[][];
}

/** The node `a` is held against the example `b`. `neighbours` has the telling ones of each. */
export interface Question {
  a: number;
  b: number;
  names: string[];
  neighbours: string[][];
  degrees: number[];
}

/** A community that a Merge or a Split would make. `nodes` are the positions that are drawn. */
export interface Proposed extends Group {
  sizes: number[];
  leaders: string[][];
  nodes: Packed;
}

/** A Merge with `other`, or with none a Split. It has no `groups` until they are found. */
export interface Proposal {
  number: number;
  other: number | null;
  error: string;
  groups: Proposed[];
  remarks: string[];
}

export interface Pin {
  name: string;
  nodes: Packed;
  who: string;
}

export interface Steering {
  pairs: Pair[];
  allPairs: number;
  window: { positions: number[]; names: string[]; parts: number[]; A: Packed; L: Packed };
  pins: Pin[];
  conflict: Conflict | null;
  question: Question | null;
  skipped: number;
  askAbout: number | null;
  gamma: number | null;
  waiting: boolean;
}

/** The curves over k. `offers` are the values of k that the note invites one to see. */
export interface Choice {
  k: number;
  ks: number[];
  density: number[] | null;
  /** The curve that chose k, and its name. A k that is out of the running has no score. */
  deciding: (number | null)[] | null;
  criterion: "score" | "evidence";
  note: string;
  offers: number[];
  /** The fewest communities that the pins allow. */
  least: number;
  coarser: number | null;
  finer: number | null;
  searchable: boolean;
  pending: boolean;
  /** Where there is no curve, each community's share of links that stay inside it. */
  inside: { shares: number[]; weighted: boolean } | null;
  stamp: string;
}

/** The score against the number of answers. There are no `points` until a truth is chosen. */
export interface SentWorth {
  /** The labels that can be the truth: none if an exercise hides its own. */
  titles: string[];
  chosen: string;
  points: number[][] | null;
  measure?: string;
  /** How many answers the truth gives at a click. */
  answers?: number;
  answering?: boolean;
}

export interface Sent {
  done: number;
  subject: string;
  graphKey: string;
  graph: SentGraph | null;
  found: SentFound;
  overview: SentOverview | null;
  worth: SentWorth | null;
  steering: Steering;
  proposal: Proposal | null;
  choice: Choice;
}

/** What the browser asks of actions.py. */
export type Action = { do: string } & Record<string, any>;
