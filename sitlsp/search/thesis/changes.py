"""Where the improved form of the methods departs from the thesis. The printed form has none of these.

Each is a flag of the search's control record, so that its gain can be measured alone.
"""

CHANGES = (
    "patience",  # a run takes the pair that leaves its line idle least, not the next in order
    "waiting",  # a gene may hold its line, to share the batches of the genes after it
    "partial_joins",  # a pair joins a batch that has room for only part of its run
    "whole_tankfuls",  # the start cuts lots of whole tankfuls, not of random size
    "tanks_in_a_row",  # a gene's pairs are drawn together, with one line and that line's share of the tanks
    "partial_redraws",  # `rules` may redraw a part of a gene's rules
    "aimed_moves",  # random moves favour near targets, and `split` fine amounts and genes of its product
    "restarts",  # a search begins anew after a long stall
)
