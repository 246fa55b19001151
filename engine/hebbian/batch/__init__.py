"""The batch kernel, which relaxes 512 starts of one network at once.

**What it computes.** A *visit* to a site (a node) sets its spin to the sign of its field, or by a
fair *coin* if the field is zero. A *step* is N visits. At zero temperature a run has *settled*
once no spin opposes its field. The kernel returns each run's last state, and for each module
tau_m: the last step in which a field flipped one of its spins. Above zero temperature, coins also
decide where the field is small; see `engine.hebbian.schedule`.

**Bit lanes.** A spin needs one bit: 1 is up and 0 is down. The state has a row for each site,
and the row holds that site's spin in every run. A run is thus a column of bits, its *lane*, and
one bitwise operation on a row acts on all runs. For this to work, all runs visit the sites in
the same order. Each has its own start and its own coins, so each is a correct sample. But the
runs of a batch are not independent, which is why errors are taken across networks.

In the code, a row is a `Lanes` value from `engine.kernels.lanes`, and is ``WIDTH`` words long. So
``load(state, site * WIDTH)`` reads as ``state[site]``, and `store` writes it. A row also serves as
a set of runs: ``flips & running`` are the runs that flip and are still running.

**Votes.** An update needs only the sign of the field h = sum_j w_j s_j. An input votes "up" if
w_j s_j is positive, so its vote is its row if w_j = +1, and its inverted row if w_j = -1. Take
four runs, and a site with inputs a and b of weight +1 and c of weight -1:

                            run   0   1   2   3
    a                             1   1   0   0     votes as it is
    b                             1   0   1   0     votes as it is
    c                             0   0   1   1
    ~c                            1   1   0   0     the vote of c

    ones = a ^ b ^ ~c             1   0   1   0
    twos = majority(a, b, ~c)     1   1   0   0
    count = 2 twos + ones         3   2   1   0
    h = 2 count - 3              +3  +1  -1  -3

The rows ``ones`` and ``twos`` are the binary digits of all four counts. The last two lines are
never computed: the field is positive where the count is at least 2, and that comparison is
bitwise too. Here its result is simply ``twos``, the site's new row. In Python:

    >>> a, b, c = 0b1100, 0b1010, 0b0011
    >>> not_c = c ^ 0b1111
    >>> ones = a ^ b ^ not_c
    >>> twos = (a & b) | (a & not_c) | (b & not_c)
    >>> print(f"{ones:04b} {twos:04b}")
    1010 1100

**Carry-save counting.** That step, three rows in and a digit and a carry out, is a full adder.
With more inputs, each adder takes the ones digit so far and two new votes. Its carry is not
passed up through the higher digits at once, but saved. The saved carries are then added in pairs
to the twos digit, their carries to the fours digit, and so on. Sixteen votes take
8 + 4 + 2 + 1 = 15 adders, and only the last carry has to pass through the remaining digits.

**Larger weights** are split into binary digits, called planes. An input of weight 5 votes once
in the plane of ones and once in the plane of fours.

Read the modules in this order:

1. `votes` lists the voters of each site, once for each network.
2. `tally` counts the votes of one site, with the adders of `engine.kernels.counter`.
3. `network` gathers all that the kernel reads and never changes.
4. `group` holds what changes: the state of the runs that advance together.
5. `step` visits the sites, and finds out which runs have settled.
6. `relax` is the kernel itself: the loop over steps.
7. `finish_remaining` takes over when only a few runs are left. It only saves time.

`engine.hebbian.instance` calls the kernel. Anything named ``prefetch`` also only saves time, and
can be skipped on a first reading.

`engine.hebbian.plain` does the same for one run, flip for flip, in a few lines. The tests
hold the two to the same results, so a change of the dynamics has to be made in both.
"""
