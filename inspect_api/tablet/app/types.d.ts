// The shapes that the server sends and the app keeps. For the type checker only; it is never served.

interface Words { zh: string; en: string }
interface Bounds { at_least?: string; above?: string; at_most?: string; below?: string }
type Status = "pass" | "fail" | "conflict" | "missing";
type Verdict = "pass" | "fail" | "conflict" | "incomplete";
type Acceptance = "open" | "accepted" | "rejected" | "stale";

interface Point {
  point: string; label: Words; limit_text: Words; needs: string[];
  limit: Bounds | null; extreme: Bounds | null; advised: Bounds | null; plausible: Bounds | null;
  design: string | null; depth_m: string | null; more: string | null; more_label: Words | null;
}
interface StrengthRule {
  from_groups: number; mean_at_least: string; spread_factor: string; spread_at_least: string; lowest_at_least: string;
}
interface Strength { size_factor: string; outlier_share: string; groups_needed: number; rules: StrengthRule[] }
interface Item {
  key: string; label: Words; method: Words; clause: string; unit: string; units: string[]; stage: string;
  weight: string; scored: boolean; key_item: boolean; judged: string; table: string | null;
  points: Point[]; strength: Strength | null;
}
interface Remedy { problem: Words; causes: Words; actions: Words; clause: string }
interface Checklist {
  remedies?: Record<string, Remedy[]>;
  designation: string; title: Words; items: Item[]; fields: Item[]; stages: { key: string; label: Words }[];
  grading: { key_item_rate: string; other_item_rate: string | null; score: string | null };
}

interface Value { item: string; point: string; value: string; unit: string }
interface PointResult {
  point: Point; status: Status; value: bigint | null; values: bigint[]; words: string[]; flags: string[];
}
interface ItemResult {
  item: Item; status: Status; points: PointResult[]; judged: number; failed: number; settled: boolean;
  notApplicable: boolean; figure: bigint | null; slots: PointResult[];
}
interface Outcome { verdict: Verdict; concedable: boolean; failedPoints: string[] }
interface Assessment { score: string | null; items: ItemResult[]; fields: ItemResult[]; stages: Record<string, Outcome> }
interface Batch { inDate: boolean; cubes: Record<string, Value[]> }

/** A record of any kind. */
type Rec = { id: string; kind: string; pile: string | null; [field: string]: any };
type Entry = Rec & { author: string; role: string };

interface Bulb { kind: string; number: number; depth_m: string; diameter_mm: string }
interface Design {
  bridge?: string; structure: string; code: string; diameter_mm: string; length_m: string; concrete_grade: string;
  cube_size_mm: string; bulbs: Bulb[]; [field: string]: any;
}
interface Summary { verdict: Verdict; acceptance: Acceptance; withdrawn: boolean; due: Words | null }
interface Pile {
  id: string; place: number; design: Design; checklist: string; rests_on: Record<string, string>; summary: Summary;
  expected?: Record<string, { at_least: string; soil: Words }>;
  aids?: { stage: string; clause: string; label: Words; value: string; unit: string; working: Words }[];
}
interface Stage extends Outcome { key: string; label: Words; evidence: string[]; acceptance: Acceptance; checked: boolean }
interface PileState {
  pile: Pile; checklist: Checklist; assessment: Assessment; entries: Entry[]; live: Entry[]; stages: Stage[];
  blockers: string[];
  /** Its strength batch has piles that this tablet lacks. */
  partial: boolean;
}

interface Person { name: string; token: string; role: string; pin?: { salt: string; hash: string; misses: number }; expired?: boolean }
interface Captured {
  place?: number; id: string; pile: string; author: string; role: string; record: Rec;
  status: "waiting" | "stored" | "duplicate" | "quarantined"; code?: string; message?: string;
}
interface StoredFile { sha256: string; authors: string[]; size: number; sent: number }
/** What is left out means any. The bridge "" is that of the piles that name none. */
interface Part { bridge?: string; structure?: string }
type Choice = (string | Part)[];
interface Settings {
  project?: string; name?: string; timeZone?: string; server?: string; device?: string; cursor?: string; receipt?: string;
  lastHash?: string; epoch: number; structures?: Choice; syncedAt?: string; downloaded?: boolean; lost?: number;
}
