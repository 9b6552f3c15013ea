-- A KSUID is seconds * 2^128 + a random payload, in 27 base 62 digits. These are the first six digits of the lowest
-- multiple of 62^21 within the second: whichever 21 digits follow, the value stays within that second.
--
-- A column default cannot name a value to use it twice, except as the $ of a JSON path. Each term of the path widens
-- one base 62 digit to six bits, and the shift moves the six digits to the front of the eight bytes.
int8send(jsonb_path_query_first(
  to_jsonb(1 + div(
    least(greatest(%s / 1000 - 1400000000, 0), 4294967295) * 340282366920938463463374607431768211456,
    43674252383913877424036476406214950912)),
  '$ + 2 * ($ / 62).floor() + 128 * ($ / 3844).floor() + 8192 * ($ / 238328).floor()
     + 524288 * ($ / 14776336).floor() + 33554432 * ($ / 916132832).floor()')::bigint << 28)
