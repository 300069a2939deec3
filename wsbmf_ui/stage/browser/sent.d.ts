// What the Python files in the folder above send to the browser.

/** The name of an array type, and the array's bytes in base 64. */
export type Packed = ["Uint8Array" | "Uint16Array" | "Uint32Array" | "Float32Array", string];
export type Numbers = Uint8Array | Uint16Array | Uint32Array | Float32Array;
export type Kind = "existence" | "absence" | "ignore";

/** Nodes of one colour: a community, or those with one known label. */
export interface Group {
  title: string;
  colour: string;
}

export interface Community extends Group {
  number: number;
  name: string;
  sizes: number[];
  leaders: string[][];
  origin?: string;
}

/** `codes` counts through `groups` from 1, and is 0 for a node without the label. */
export interface SentLabel {
  title: string;
  groups: Group[];
  codes: Packed;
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
  roles: { overlap: number; outlier: number };
  divided: Divided[][];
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
  pending?: boolean;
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
  question: { a: number; b: number; names: string[] } | null;
  askAbout: number | null;
  gamma: number | null;
  waiting: boolean;
}

/** The curves over k. `offers` are the values of k that the note invites one to see. */
export interface Choice {
  k: number;
  ks: number[];
  density: number[] | null;
  evidence: number[] | null;
  note: string;
  offers: number[];
  coarser: number | null;
  finer: number | null;
  searchable: boolean;
  pending: boolean;
  stamp: string;
}

export interface Sent {
  done: number;
  subject: string;
  graphKey: string;
  graph: SentGraph | null;
  found: SentFound;
  steering: Steering;
  choice: Choice;
}

/** What the browser asks of actions.py. */
export type Action = { do: string } & Record<string, any>;
