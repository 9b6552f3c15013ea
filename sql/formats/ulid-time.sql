-- Milliseconds as ten groups of six bits, each holding one base 32 digit.
int8send(regexp_replace((%s)::bit(50)::text, '.{5}', E'0\\&', 'g')::bit(64)::bigint)
