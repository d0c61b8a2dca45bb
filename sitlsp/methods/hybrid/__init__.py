"""The default method: annealing of lots and then of timed jobs, beside a bound. docs/hybrid.md outlines it.

The lots' moves carry units to another line or period, make more or less in all, move a syrup out of a period,
or let two stretches trade places. Amounts are mostly drawn from the limits at hand: a line's free hours, the
litres over a full batch, the stock that can be spared.

How jobs are timed:

- A batch is prepared when a line turns to it, backdated to be ready just in time. Lines that draw at once
  empty it together. Its size is settled last: what was drawn, raised to the tank's minimum and to whole kits.
- A job remembers its tanks, which keeps a move's effect local. Where it remembers none, or would wait too
  long, it takes the one with the cheapest litres, counting the wait and what the next jobs want of that tank.
- Of lines that want the same operators at once, the one whose job was released first gets them.
- A wash that would fall due inside a job is done with its changeover, unless the job says otherwise.
- A campaign's last job makes what the campaign lacks of its minimum and of whole steps. One that shortens a
  changeover lasts ten minutes or more.

Moves reorder jobs, trade them between lines, bring one to the time of another with its syrup, pass units
between two jobs of a product, and add, cut, join and drop jobs. Others change a job's tank, release or wash,
or let two tanks trade their work.

Two shortcuts price a move quickly and exactly. Timing starts at the last checkpoint before an edit, and skips
to the next edit where the plant is again as it was. Stock that differs is carried through the later counts,
without timing. Two more miss a few good moves: one that adds much to changeovers and stock, or drops units
that are needed, is refused untimed, and timing stops once tanks, washes and shortage are well above the
present plan's.

The job after a move is mostly *anchored*: it starts no sooner than it did. Time that the move saves stays as
a gap, so later jobs keep the batches that they share, and the timing soon rejoins the present plan.

A move that costs nothing either way may add no idling before a line's last run of a period.

What is done while demand is unmet, and why:

- Early in a round, short units stay owed and pay for each count that they miss: a lost unit costs the same
  whether its job is an hour late or a week.
- Moves aim at a short count: they make more before it, hurry the late job, or move a job out of its way:
  Random moves seldom meet the few jobs that matter.
- A product that stays short gets dearer, and so does waiting for a tank: the shortage moves on to a product
  that has room.
- Each shortage has a fixed charge too: the last few units would be cheaper than the setup that makes them.
- Where tanks cost nothing, a round only reorders one lot for each need: where every hour counts, other
  amounts hide the order that fits.
- Later rounds are hot with mild penalties, or have up to 30 times the penalty: some shortages take many moves
  to undo, and others a dear one.
"""
