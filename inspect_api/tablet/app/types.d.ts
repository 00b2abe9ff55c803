// The shapes that the server sends and the app keeps. For the type checker only; it is never served.

interface Words { zh: string; en: string }
interface Bounds { at_least?: string; above?: string; at_most?: string; below?: string }
type Status = "pass" | "fail" | "conflict" | "missing";
type Verdict = "pass" | "fail" | "conflict" | "incomplete";
type Acceptance = "open" | "accepted" | "rejected" | "stale";
type Grade = "fatal" | "grave" | "notice";
/** A numerator, and a denominator over zero. */
type Ratio = [bigint, bigint];
/** A name, or an operation and its parts. */
type Formula = string | [string, ...Formula[]];

interface Point {
  point: string; label: Words; limit_text: Words; needs: string[];
  limit: Bounds | null; extreme: Bounds | null; advised: Bounds | null; plausible: Bounds | null;
  design: string | null; depth_m: string | null; more: string | null; more_label: Words | null;
}
interface StrengthRule {
  from_groups: number; mean_at_least: string; spread_factor: string; spread_at_least: string; lowest_at_least: string;
}
interface Strength {
  size_factor: string; outlier_share: string; groups_needed: number; own_groups: number; legacy: boolean;
  rules: StrengthRule[];
}
interface Item {
  key: string; label: Words; method: Words; clause: string; unit: string; units: string[]; stage: string;
  weight: string; scored: boolean; key_item: boolean; judged: string; table: string | null;
  required: boolean; markable: boolean; points: Point[]; strength: Strength | null;
}
interface Remedy { problem: Words; causes: Words; actions: Words; clause: string }
interface Rule {
  code: string; grade: Grade; clause: string; says: Words; detail: Words | null; remedy: Words; routine: boolean;
  of: string[]; only: string | null; raised: Formula | null; figures: Record<string, Formula>; reads: string[];
}
interface Wording { notices: Record<string, Rule>; flags: Record<string, Words>; stages: { key: string; label: Words }[] }
interface Checklist {
  remedies?: Record<string, Remedy[]>; wording?: Wording; rules: Rule[]; facts: Record<string, string>; legacy: boolean;
  designation: string; title: Words; items: Item[]; fields: Item[]; stages: { key: string; label: Words }[];
  grading: { key_item_rate: string; other_item_rate: string | null; score: string | null };
}

interface Value { item: string; point: string; value: string; unit: string; confirmed?: boolean }
/** `digits` is the value with the places that it was written with. A group has its `cubes`. */
interface PointResult {
  point: Point; status: Status; value: bigint | null; values: bigint[]; words: string[]; flags: string[];
  digits: string; margin: bigint | null; cubes?: PointResult[];
}
/** Worked from an item's points, unless it is `stated` in their place. */
interface Figure { label: Words; digits: string; unit: string; limit: Bounds | null; stated?: boolean }
interface ItemResult {
  item: Item; status: Status; points: PointResult[]; judged: number; failed: number; settled: boolean;
  notApplicable: boolean; figures: Figure[]; slots: PointResult[];
}
/** One that is `cleared` tells of a failure that no longer shows. */
interface Finding {
  code: string; grade: Grade; stage: string; message: Words; remedy: Words; clause: string; key: string; slots: string[];
  routine: boolean; cleared?: boolean;
}
/** It is `grave` with a fatal or grave finding, and `acceptable` if a plain acceptance would hold. */
interface Outcome { verdict: Verdict; grave: boolean; acceptable: boolean; concedable: boolean; failedPoints: string[] }
interface Assessment {
  score: string | null; items: ItemResult[]; fields: ItemResult[]; findings: Finding[]; stages: Record<string, Outcome>;
}
interface Batch { inDate: boolean; cubes: Map<string, Value[]> }

/** A record of any kind. */
type Rec = { id: string; kind: string; pile: string | null; [field: string]: any };
type Entry = Rec & { author: string; role: string };
/** `live` is what nothing replaces, voids included. `replacedBy` is by id. */
interface Merged { live: Entry[]; replacedBy: Map<string, Entry[]> }

interface Bulb { kind: string; number: number; depth_m: string; diameter_mm: string }
interface Design {
  bridge?: string; structure: string; code: string; diameter_mm: string; length_m: string; concrete_grade: string;
  cube_size_mm: string; bulbs: Bulb[]; [field: string]: any;
}
interface Summary {
  verdict: Verdict; grave?: boolean; acceptance: Acceptance; conceded?: boolean; withdrawn: boolean; due: Words | null;
}
interface CarriedRevision {
  id: string;
  checklist: string; facts: Record<string, string>; seq: number; author: string; received_at: string; changes: Words | null;
}
interface Revision extends Omit<CarriedRevision, "checklist"> { checklist: Checklist }
interface Pile {
  id: string; place: number; design: Design; checklist: string; rests_on: Record<string, string>; summary: Summary;
  facts?: Record<string, string>; revisions?: CarriedRevision[];
  expected?: Record<string, { at_least: string; soil: Words }>;
  aids?: { stage: string; clause: string; label: Words; value: string; unit: string; working: Words }[];
}
/** `accepting` has the engineers' acceptances and concessions that hold. */
interface Stage extends Outcome {
  key: string; label: Words; evidence: string[]; acceptance: Acceptance; accepting: Entry[]; conceded: boolean;
  checked: boolean;
}
/** `holding` has the engineers' sign-offs that hold. A pile that was never revised has no `revisions`. */
interface PileState extends Merged {
  pile: Pile; checklist: Checklist; revisions: Revision[]; entries: Entry[]; values: (Entry & Value)[];
  batchesAndFiles: import("./rules/batches-and-files.js").BatchesAndFiles; assessment: Assessment; stages: Stage[]; holding: Entry[]; blockers: string[];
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
  checklistForm?: number;
}
