"""The problem itself: instances, plans, rules and costs. Plain code that judges all the rest."""
