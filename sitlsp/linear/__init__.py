"""Building blocks of the linear and mixed-integer programs that HiGHS solves."""
