"""A MIP that every valid plan fits at no more than its cost: each part, and why every plan fits it.

The program keeps amounts, setups and hours for each period, and drops the timing inside a period. Every valid
plan gives a solution of it that costs no more, so its optimum is a bound. Periods are first cut at the
counts: at all of up to 24, and else at those where most falls due, about a day apart on a horizon of weeks.

- Line setups: a flow from product to product, through the periods. A product may be entered any number of
  times, so token runs fit. A line with no `last_product` starts at a node with free changes.
- Changeover hours: charged to the period in which the next run starts. They may be moved into earlier
  periods, over any number of period ends.
- Families: products that cheap changeovers join, as those of one pack. Together they get the hours of the
  flow that reaches the family. Families are read from the changeovers, and any set of products would be
  valid.
- Smallest campaigns: each entry brings a duty to make `min_units`. A kept setup carries the duty into the
  next period.
- Demand: each period's demand is traced to the line and period that make it. What is made long before or
  after goes through a pool, which also keeps the size linear in the horizon. Surplus and unmet demand are
  allowed at their cost.
- Safety level: each rise of it is more demand. Dipping under it is a kind of lateness, at `safety_cost`, and
  at the end at the making cost too.
- Counts: one at a cut is priced in full, by its weight. The others pay for the safety level, and for what is
  left of the stock at the cut before. They are merged into three groups at their mean, which can only lower a
  convex cost.
- Tanks: groups of like tanks, each with a flow from syrup to syrup. Where unlike tanks are merged, the group
  takes the best figure of each kind.
- Batches: a whole number for each group, syrup and period, between the tanks' limits. A batch belongs to the
  period of its first draw; making it ready only then never costs more.
- Feeds: on smaller plants, each period's demand is also traced to the group that feeds it. That group must be
  set up for the syrup.
- Fixed batches: where a syrup's smallest batch is over half its largest, the demand up to each period leaves
  stock and syrup to spare, or goes short. `n` batches hold at least `n` smallest ones, and fewer hold at most
  `n - 1` largest ones.
- Syrup over a period's end: at most one batch for each tank that then holds the syrup and is not down. It can
  be drawn later only if it keeps, and its tank stays up, until a line works again. Opening batches,
  remainders and dumping are litres in the same balance. What cannot be drawn is a remainder, and stays to the
  end.
- Tank hours: preparation, plus the time that the lines take to draw. Lines may draw at once, so a group is
  busy only as long as the longest of them.
- Shelf life: limits a batch's litres, and each line's hours on it. Hours pass into the next period only with
  litres.
- Shifts and overtime: closed hours are downtime. Each shift on offer is a yes or no, at its cost. Shelf life
  and washes are judged as if all were bought.
- Pipes: a line makes only what a piped tank can hold. Where draws are traced, it draws only from groups with
  a pipe to it. A merged group has the pipes of all its tanks.
- Whole amounts: smallest campaigns and batch limits are rounded to whole steps. A product's last step is made
  in full, or its demand goes short. That rounding is left out where `campaign_units` is part of a step.
  Single campaigns and batches may still be fractions.
- Washes: a whole number for each line and period. Each covers at most the working hours that fit in
  `wash_every_hours`, and cover passes into the next period only as far as the clock allows. A wash may go on
  during a changeover, so the line's hours must hold its changeovers, and apart from that its washes, but not
  their sum.
- Crews and operators: their hours in each period hold the preparations, changeovers and bottling that need
  them. Waiting for a crew, and its washes, are left out.

Three kinds of cut close most of the gap between the linear program and the optimum:

- Connection: a line or tank must really reach the setups that it uses. They are minimum cuts in the network
  of setups and periods.
- Stock: until a line reaches a product, and so each of its families, demand comes from stock or goes short:
  Wagner-Whitin start-up inequalities.
- Rounding: demand that needs 2.1 batches takes three, or the rest comes from another period: residual
  capacity inequalities.
"""
