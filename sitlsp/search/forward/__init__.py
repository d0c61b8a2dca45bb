"""The search on the plan itself: each line's jobs in running order, timed forward from the start.

Any valid plan can be written as such jobs and comes out of the timing as it went in. So this search
can hold a plan, mend it and improve it. It is the only one that knows every rule.

Other packages go through `timer`. `timing` turns jobs into a score, and `annealing` changes the jobs.
"""
