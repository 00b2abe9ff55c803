// What a pile's assessment reads of other piles: its strength batch, and those that it was once in.

import { nameParts } from "./bridges.js";
import { exact } from "./decimal.js";
import { inForce, merge, sameSet, valuesOf } from "./merge.js";
import { alphabetical } from "./text.js";

export const CUBES = "concrete_strength";

/** The server takes the first by id, wherever it must choose one. @template {Entry} E @param {E[]} entries */
const byId = (entries) => [...entries].sort((a, b) => alphabetical(a.id, b.id));

export class BatchesAndFiles {
  /** @param {string} pile @param {Entry[]} entries the project's own, and those of the piles in its batches */
  constructor(pile, entries) {
    this.pile = pile;
    this.arrived = new Set(entries.filter(({ kind }) => kind === "arrival").map(({ sha256 }) => sha256));
    /** @type {Map<string | null, Design>} */
    this.designs = new Map(entries.filter(({ kind }) => kind === "design").map((entry) => [entry.pile, entry.design]));
    this.everyCube = entries.filter(({ kind, item }) => kind === "reading" && item === CUBES);
    const batches = entries.filter(({ kind }) => kind === "batch");
    const { live, replacedBy } = merge([...batches, ...this.everyCube]);
    this.cubes = byId(live.filter(({ kind }) => kind === "reading"));
    this.named = byId(live.filter((entry) => entry.kind === "batch" && entry.piles.includes(pile)));
    this.batches = inForce(this.named, "batch");
    /** Each with the entry that replaced it. */
    this.former = inForce(batches, "batch").flatMap((batch) => {
      const [closer] = byId(replacedBy.get(batch.id) ?? []);
      return closer && batch.piles.includes(pile) ? { batch, closer } : [];
    });
  }

  /** The live ones, voids included. @param {(string | null)[]} piles */
  cubesOf(piles) {
    return this.cubes.filter((cube) => piles.includes(cube.pile));
  }

  /** Its batch and the other piles' cubes in it, so that a change to one stales them all. */
  evidence() {
    const others = this.batches.flatMap(({ piles }) => piles).filter((member) => member !== this.pile);
    return [...this.named, ...this.cubesOf(others)].map(({ id }) => id);
  }

  /** Its batch has piles that this tablet lacks. */
  isPartial() {
    return this.batches.flatMap(({ piles }) => piles).some((member) => !this.designs.has(member));
  }

  /** @returns {Batch | null} */
  batch() {
    const [batch, rival] = this.batches;
    if (!batch) return null;
    const cubes = valuesOf(this.cubesOf(batch.piles));
    const alike = batch.piles.every((/** @type {string} */ member) => this.fitting(member, batch));
    const ids = cubes.map(({ id }) => id);
    return { cubes: this.pooled(cubes, batch), inDate: !rival && alike && sameSet(ids, batch.cubes) };
  }

  /** With the cubes that it names, whatever has become of them. @param {Entry} batch @returns {Batch} */
  asMade(batch) {
    const named = valuesOf(this.everyCube).filter(({ id }) => batch.cubes.includes(id));
    return { cubes: this.pooled(named, batch), inDate: true };
  }

  /** By their piles' names. @param {(Entry & Value)[]} cubes @param {Entry} batch */
  pooled(cubes, batch) {
    /** @type {Map<string, Value[]>} */
    const pooled = new Map();
    for (const cube of cubes) {
      const design = batch.piles.includes(cube.pile) && this.fitting(cube.pile, batch);
      const name = design && nameParts(design).join(" · ");
      if (name) pooled.set(name, [...(pooled.get(name) ?? []), cube]);
    }
    return pooled;
  }

  /** A pile's design, if it has the batch's grade and size of cube. @param {string | null} pile @param {Entry} batch */
  fitting(pile, batch) {
    const design = this.designs.get(pile);
    const fits = design && design.concrete_grade === batch.grade;
    return fits && exact(design.cube_size_mm) === exact(batch.cube_size_mm) ? design : null;
  }
}
