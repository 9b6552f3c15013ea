-- A parcel tracker with prefixed text keys. The keys are added last, so that their indexes are as compact as the ones
-- that the migration builds.
CREATE TABLE trackingevents (
  id text NOT NULL DEFAULT 'trk_' || gen_random_uuid(),
  status text NOT NULL,
  scans integer NOT NULL DEFAULT 0);
CREATE TABLE trackingeventdetails (
  id bigserial,
  "trackingEventId" text NOT NULL,
  body text NOT NULL);
INSERT INTO trackingevents SELECT 'trk_' || md5(n::text)::uuid, 'loaded' FROM generate_series(1, %1$s) n;
INSERT INTO trackingeventdetails ("trackingEventId", body)
  SELECT 'trk_' || md5(n::text)::uuid, n FROM generate_series(1, %1$s) n;
ALTER TABLE trackingevents ADD PRIMARY KEY (id);
ALTER TABLE trackingeventdetails ADD PRIMARY KEY (id), ADD FOREIGN KEY ("trackingEventId") REFERENCES trackingevents;
CREATE INDEX ON trackingeventdetails ("trackingEventId")
