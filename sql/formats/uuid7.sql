-- A version 4 UUID with milliseconds over its first six bytes. Two more bits turn version 4 into 7.
encode(set_bit(set_bit(
  overlay(uuid_send(gen_random_uuid()) PLACING substr(int8send(%s), 3) FROM 1 FOR 6),
  52, 1), 53, 1), 'hex')::uuid
