import { HeapWatch } from './heap.js'

/** Gathers batches in one array, as long as the heap has room. Other work may run between them. */
export class Gathered<Item> {
  readonly items: Item[] = []
  readonly #watch = new HeapWatch()

  add(batch: readonly Item[]): void {
    const { items } = this
    // What the batch takes is not known, so any but the first is reason to look.
    if (items.length > 0) this.#watch.look(0)
    this.#watch.reserveToAppend(items.length > 0 ? items : batch, items.length + batch.length)
    for (const item of batch) items.push(item)
  }
}
