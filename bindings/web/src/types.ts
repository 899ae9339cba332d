/** Bytes, or text, which is taken as UTF-8. */
export type Bytes = Uint8Array | ArrayBuffer | string;

/**
 * A document. Its `name` stands in messages, and its extension helps to tell the format. A UFO or
 * designspace is several `files` by their paths, and `name` is its path among them.
 */
export type Document =
  | Bytes
  | { name: string; data: Bytes }
  | { name: string; files: Record<string, Bytes> };

/** What every call takes besides its job's options. */
export interface CallOptions {
  /** Keep the curves, so that the result has `html`. */
  keepCurves?: boolean;
  /** Seconds since 1970, for headers that need a time. The clock is never read. */
  timestamp?: number;
  /** Name options in messages as the command does, such as `--input-units`. */
  commandSpelling?: boolean;
  /** Is told how many curves are done, and how many are known. Returning `false` cancels. */
  onProgress?: (done: number, total: number) => unknown;
}

export interface Counts {
  curves: number;
  segments: number;
  points: number;
  degree: number;
}

/** The parts of an error's message. */
export interface Fault {
  file: string | null;
  line: number | null;
  column: number | null;
  subject: string | null;
  cause: string;
  remedy: string | null;
}

interface Notes {
  schema: number;
  losses: { code: string; what: string; count: number; state: "left_out" | "unconverted" }[];
  typed_warnings: { code: string; cause: string; remedy: string | null; count: number }[];
  left_out: Record<string, number>;
  unconverted: Record<string, number>;
  warnings: Record<string, number>;
  skipped: Fault[];
  /** Some jobs and formats add members of their own. */
  [member: string]: unknown;
}

/** The members of the command's JSON report. */
export interface Report extends Notes {
  from: string;
  to: string;
  rewritten: boolean;
  unit: string;
  tolerance: number | null;
  /** A proven upper bound. */
  distance: number;
  before: Counts;
  after: Counts;
}

export interface Comparison extends Report {
  lower: number;
  at: [number, number, number];
  /** Whether the tolerance is proven to be met; `null` without one. */
  within: boolean | null;
}

export interface Inspection extends Notes {
  format: string;
  unit: string | null;
  units_per_em: number | null;
  bounds: { min: [number, number, number]; max: [number, number, number] } | null;
  planar: boolean;
  counts: Counts;
  layers: string[];
  acceptable: boolean | null;
  refusals: { reason: string; count: number; first: string | null }[];
}

/** What the command prints: as text, and as labelled rows. */
export interface Summary {
  text: string;
  figures: [string, string][];
  notes: [string, string][];
}

export interface Result<T> {
  report: T;
  summary: Summary;
  /** One offline page that shows where the error is, if `keepCurves` was set. */
  html: string | undefined;
}

export interface Output extends Result<Report> {
  /** The document; empty for a UFO or designspace. */
  data: Uint8Array<ArrayBuffer>;
  /** The files of a UFO or designspace, by their paths. */
  files: Record<string, Uint8Array>;
}

export interface Target {
  name: string;
  description: string;
  format: string | null;
}
