"""The whole problem as one MIP, on an ordered list of slots. In each, one tank feeds any of the lines.

The model has these rows besides HiGHS's own cuts:

- Batch counts: demand that takes 2.1 batches of a syrup by a period's end gets three, or the tenth goes
  short.
- Tank hours: a tank's preparations and its slots' longest runs follow one another, also in the linear
  program.
- Line hours: a line has a stretch's hours once, and none before the first syrup can be ready.
- Setups: a line meets the demand of up to four periods only if it begins them set up for the product, or
  changes over in time.
- Symmetry: used slots come first. Two in a row differ in their tank, their batch or a product.

The search:

1. The lower bound is worked out first, for at most a tenth of the time limit. Under 4.5 s, only the quick
  bound is. With `--evaluations`, it gets the small fixed effort.
2. Each period gets a slot for each batch that its demand takes, more where the products outnumber the lines,
  and no fewer than the periods' mean. On S1 that is 2 to 5.
3. Rounds of branch and cut follow, on three forms of the model in turn. Each starts from the best solution so
  far, where the form holds it. The first round gives each search 500 nodes, and every later one half as many
  again.
4. While demand is unmet, each search is preceded by a relax-and-fix dive in which all demand must be met. It
  settles one period after another, in at most six steps.
5. A form that was searched to the end, or that left demand unmet, gets a fifth more slots in each period, and
  at least one.

The forms:

- New batches: as in step, and only a stretch's first slot may go on with a batch.
- In step: every line keeps to the times of every slot, even where it makes nothing.
- Full: none but the number of slots.
"""
