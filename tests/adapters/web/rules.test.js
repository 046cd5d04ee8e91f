import assert from "node:assert/strict";
import { test } from "node:test";

import { MOST_PASSENGERS, Shift } from "../../../adapters/web/sample/rules.js";

test("even a player whose every choice is wrong finishes the sample, in six choices", () => {
  const shift = new Shift(MOST_PASSENGERS);
  while (!shift.isOver) {
    assert.ok(shift.options.includes(shift.wanted));
    shift.land(shift.options.find((planet) => planet !== shift.wanted) ?? shift.wanted);
  }
  assert.deepEqual([shift.delivered, shift.detours], [3, 6]);
});
