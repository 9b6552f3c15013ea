-- Unix milliseconds of a time, within 48 bits. date_bin makes the floating-point product round to the exact
-- millisecond, at a fraction of the cost of extract's numeric.
(date_part('epoch', date_bin(
  interval '1 millisecond',
  least(greatest(%s, timestamptz 'epoch'), timestamptz '10889-08-02 05:31:50.655+00'),
  timestamptz 'epoch')) * 1000)::bigint
